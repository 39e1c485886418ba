import { firstWhere, median } from "../../arrays.ts";
import type { Timeline } from "../../cf/timeline.ts";
import type { Stencil } from "../../geometry/stencil.ts";
import { type Calendar, DAY, dateAt, STANDARD, timeOfDay, translate } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";
import type { Period } from "../time/periods.ts";
import { stepShares } from "../time/step-shares.ts";

export type Interpolation = "NEAREST" | "LINEAR";

/** The steps that a time needs. Empty in a gap, and undefined outside the variable's time. */
export type StepsAt = (time: number) => Stencil | undefined;

/** A climatology's steps, with its last before them and its first after them. */
function aroundTheYear({ steps, calendar }: Timeline): Span[] {
  const moved = ({ start, end }: Span, years: number): Span => ({
    start: translate(start, calendar, calendar, years),
    end: translate(end, calendar, calendar, years),
  });
  return [moved(steps[steps.length - 1], -1), ...steps, moved(steps[0], 1)];
}

/** A date that the other calendar lacks, such as 29 February, stays in its month as that month's last day. */
function withinMonth(instant: number, from: Calendar, to: Calendar, years: number): number {
  const time = translate(instant, from, to, years);
  const hasLeft = (from !== to || years !== 0) && dateAt(to, time).month !== dateAt(from, instant).month;
  return hasLeft ? time - DAY + timeOfDay(instant) : time;
}

/** For times of the calendar `theirs`, which are matched to a model's by date. */
export function stepFinder(
  timeline: Timeline | undefined,
  inTime: Interpolation = "NEAREST",
  theirs = STANDARD,
): StepsAt {
  if (!timeline) return () => [[0, 1]];
  const { calendar, climatology, cadence, isSnapshots } = timeline;
  const count = timeline.steps.length;
  const steps = climatology ? aroundTheYear(timeline) : timeline.steps;
  const stepOf = (i: number): number => (climatology ? (i + count - 1) % count : i);
  const centres = steps.map(({ start, end }) => (isSnapshots ? start : (start + end) / 2));
  // An irregular stamp stands for no time of its own, so it reaches half the usual gap.
  const usualGap = cadence === "instants" ? median(centres.slice(1).map((centre, i) => centre - centres[i])) : 0;
  const reachOf = (i: number): number => (cadence === "instants" ? usualGap : steps[i].end - steps[i].start) / 2;
  const meet = (i: number): boolean =>
    i >= 0 &&
    i + 1 < steps.length &&
    (cadence === "instants"
      ? centres[i + 1] - centres[i] <= 2 * usualGap
      : steps[i + 1].start - steps[i].end <= reachOf(i) / 5);
  return (given) => {
    if (count === 1 && (Number.isNaN(given) || cadence === "instants")) return [[0, 1]];
    if (Number.isNaN(given)) return undefined;
    const time = withinMonth(given, theirs, calendar, climatology ? -dateAt(theirs, given).year : 0);
    const after = firstWhere(steps.length, (i) => centres[i] > time);
    if (inTime === "LINEAR" && meet(after - 1)) {
      const share = (time - centres[after - 1]) / (centres[after] - centres[after - 1]);
      const pair: Stencil = [
        [stepOf(after - 1), 1 - share],
        [stepOf(after), share],
      ];
      return pair.filter(([, weight]) => weight > 0);
    }
    const nearest = centres[after] - time < time - centres[after - 1] || after === 0 ? after : after - 1;
    if (isSnapshots && Math.abs(centres[nearest] - time) <= reachOf(nearest)) return [[stepOf(nearest), 1]];
    const covering = [after - 1, after].find((i) => steps[i]?.start <= time && time < steps[i].end);
    if (covering !== undefined) return [[stepOf(covering), 1]];
    return after === 0 || after === steps.length ? undefined : [];
  };
}

/** The steps of a stretch of time, each with its share of it. */
export function stepsOver(
  timeline: Timeline | undefined,
  { spans, calendar }: Pick<Period, "spans" | "calendar">,
): Stencil | undefined {
  const stencil = Array.from(
    stepShares([{ label: "", spans, calendar }], timeline),
    ([step, [{ share }]]): Stencil[0] => [step, share],
  );
  if (stencil.length > 0 || !timeline) return stencil;
  const start = translate(spans[0].start, calendar, timeline.calendar);
  return start < timeline.steps[0].start || start >= timeline.steps[timeline.steps.length - 1].end ? undefined : [];
}
