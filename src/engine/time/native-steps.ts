import { median, range } from "../../arrays.ts";
import { stepsWithin, type Timeline } from "../../cf/timeline.ts";
import { type Calendar, DAY, dateAt, STANDARD, translate } from "../../units/calendar.ts";
import { type CalendarUnit, NOMINAL_LENGTH, unitAround, unitLabel } from "../../units/calendar-unit.ts";
import { formatInstant, type Span } from "../../units/time-text.ts";

/** A period before `from`, `to`, `years` and `months` have narrowed it. */
export interface Frame {
  span: Span;
  label: string;
  /** Set where the label names a year that does not hold the whole span. */
  year?: number;
}

export function stepLength({ cadence, steps }: Timeline): number {
  if (typeof cadence === "number") return cadence;
  if (cadence === "spans") return median(steps.map(({ start, end }) => end - start));
  if (cadence !== "instants") return NOMINAL_LENGTH[cadence];
  return steps.length > 1 ? median(steps.slice(1).map(({ start }, i) => start - steps[i].start)) : Infinity;
}

/** Among equals, a real series leads a climatology, and the real calendar a model's. */
export function finestOf(timelines: Timeline[]): Timeline | undefined {
  const rank = (timeline: Timeline): number =>
    2 * Number(timeline.climatology) + Number(timeline.calendar !== STANDARD);
  return timelines.toSorted((a, b) => stepLength(a) - stepLength(b) || rank(a) - rank(b))[0];
}

/** A month or year with a day or two shaved off, as bounds often have it, keeps that label. */
export function ownLabel({ calendar, cadence }: Pick<Timeline, "calendar" | "cadence">, span: Span): string {
  if (typeof cadence === "string" && cadence in NOMINAL_LENGTH)
    return unitLabel(calendar, cadence as CalendarUnit, span);
  for (const unit of ["MONTH", "YEAR"] as const) {
    const whole = unitAround(calendar, unit, span.start);
    if (span.end <= whole.end && whole.end - whole.start - (span.end - span.start) <= DAY)
      return unitLabel(calendar, unit, whole);
  }
  return formatInstant(calendar, span.start);
}

/** A timeline's steps near `within`, in `calendar`. A climatology's come once for each year. */
function stepsNear(timeline: Timeline, calendar: Calendar, within: Span): Span[] {
  const moved = ({ start, end }: Span, years: number): Span => ({
    start: translate(start, timeline.calendar, calendar, years),
    end: translate(end, timeline.calendar, calendar, years),
  });
  if (timeline.climatology) {
    const [first, last] = [dateAt(calendar, within.start).year - 1, dateAt(calendar, within.end - 1).year];
    const steps = range(last - first + 1, first).flatMap((year) => timeline.steps.map((step) => moved(step, year)));
    return steps.filter(({ start, end }) => start < end && start < within.end && end > within.start);
  }
  const own = {
    start: translate(within.start, calendar, timeline.calendar),
    end: translate(within.end, calendar, timeline.calendar),
  };
  return timeline.steps.slice(...stepsWithin(timeline, own)).map((step) => moved(step, 0));
}

/** The periods of a finest step that is no unit of the calendar. */
export function nativeFrames(timelines: Timeline[], finest: Timeline, within: Span): Frame[] {
  const { calendar, cadence } = finest;
  let spans: Span[];
  if (typeof cadence === "number" && !finest.climatology) {
    const origin = finest.steps[0].start;
    const first = Math.floor((within.start - origin) / cadence);
    const counts = range(Math.ceil((within.end - origin) / cadence) - first, first);
    spans = counts.map((count) => ({ start: origin + count * cadence, end: origin + (count + 1) * cadence }));
  } else {
    // Irregular stamps all keep their places, whichever variable they come from.
    const leading = cadence === "instants" ? timelines.filter((other) => other.cadence === "instants") : [finest];
    spans = leading.flatMap((timeline) => stepsNear(timeline, calendar, within)).sort((a, b) => a.start - b.start);
  }
  return spans.map((span) => ({ span, label: ownLabel(finest, span) }));
}
