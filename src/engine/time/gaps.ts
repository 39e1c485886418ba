import type { Timeline } from "../../cf/timeline.ts";
import { unitAround } from "../../units/calendar-unit.ts";
import { ownLabel } from "./native-steps.ts";
import { askedSpan, type Period } from "./periods.ts";

/** The stretches between a variable's first and last steps that no step covers. Irregular steps have none. */
export function gapsOf(timeline: Timeline, from: string | undefined, to: string | undefined): Period[] {
  const { calendar, steps, cadence } = timeline;
  if (cadence === "instants") return [];
  const asked = askedSpan(from, to, calendar);
  const labelAt = (instant: number, gapStart: number): string => {
    if (typeof cadence === "string" && cadence !== "spans")
      return ownLabel(timeline, unitAround(calendar, cadence, instant));
    const start = typeof cadence === "number" ? instant - ((instant - gapStart) % cadence) : gapStart;
    return ownLabel(timeline, { start, end: start });
  };
  return steps.slice(1).flatMap((step, i) => {
    const [start, end] = [steps[i].end, step.start];
    if (start >= end || end <= asked.start || start >= asked.end) return [];
    return [
      {
        label: [...new Set([labelAt(start, start), labelAt(end - 1, start)])].join("/"),
        calendar,
        spans: [{ start, end }],
      },
    ];
  });
}
