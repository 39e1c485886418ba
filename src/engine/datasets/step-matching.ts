import type { FileSteps } from "../../cf/time-axis.ts";
import type { Timeline } from "../../cf/timeline.ts";
import { calendarNamed } from "../../units/calendar.ts";
import { unitAround } from "../../units/calendar-unit.ts";

/** What makes two steps the same one: their day, month or year in a series of those, and otherwise their stamp. */
function keysOf({ calendar, stamps, bounds }: FileSteps, cadence: Timeline["cadence"] | undefined): number[] {
  if (cadence !== "DAY" && cadence !== "MONTH" && cadence !== "YEAR") return stamps;
  return stamps.map((stamp, i) => {
    const isBounded = bounds && bounds[2 * i] <= stamp && stamp <= bounds[2 * i + 1];
    return Number.isNaN(stamp)
      ? stamp
      : unitAround(calendarNamed(calendar), cadence, isBounded ? (bounds[2 * i] + bounds[2 * i + 1]) / 2 : stamp).start;
  });
}

export interface StepMatch {
  /** Where the file now has each expected step, if it does. */
  positions: (number | undefined)[];
  /** Whether it has steps beside those. */
  hasMore: boolean;
}

/** Finds the steps that the index expects of a file among those that it has. */
export function matchSteps(
  expected: FileSteps,
  actual: FileSteps,
  cadence: Timeline["cadence"] | undefined,
): StepMatch {
  const keys = keysOf(actual, cadence);
  const written = keys.filter((key) => !Number.isNaN(key));
  // Several steps in one day are no longer that day's step.
  if (new Set(written).size < written.length && keys !== actual.stamps) return matchSteps(expected, actual, undefined);
  const byKey = new Map(keys.map((key, position) => [key, position]));
  const wanted = keysOf(expected, cadence);
  const known = new Set(wanted);
  return { positions: wanted.map((key) => byKey.get(key)), hasMore: written.some((key) => !known.has(key)) };
}
