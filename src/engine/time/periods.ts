import { extentOf, type Timeline } from "../../cf/timeline.ts";
import { badInput, type Notice, quote } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { type Calendar, dateAt, STANDARD, startOf, translate } from "../../units/calendar.ts";
import { type CalendarUnit, NOMINAL_LENGTH, unitAround, unitLabel } from "../../units/calendar-unit.ts";
import { formatInstant, parseTime, type Span } from "../../units/time-text.ts";
import { type Frame, finestOf, nativeFrames, ownLabel } from "./native-steps.ts";

export type TimeStep = "NATIVE" | "ALL" | CalendarUnit;

export interface TimeSelector {
  from?: string;
  to?: string;
  years?: number[];
  months?: number[];
  step?: TimeStep;
  bins?: { label: string; from: string; to: string }[];
}

export interface Period {
  label: string;
  calendar: Calendar;
  /** The stretches of time that count, rising. Empty only where there is no time at all. */
  spans: Span[];
  /** Set where the period lies inside one. */
  year?: number;
  month?: number;
}

export const periodStart = ({ calendar, spans }: Period): string | undefined =>
  spans[0] && formatInstant(calendar, spans[0].start);

export const periodEnd = ({ calendar, spans }: Period): string | undefined =>
  spans[0] && formatInstant(calendar, spans[spans.length - 1].end);

function checkSelector({ years, months, step, bins }: TimeSelector): void {
  const month = months?.find((month) => month < 1 || month > 12);
  if (month !== undefined) throw badInput(`There is no month ${month}. Months run from 1 to 12.`);
  const year = years?.find((year) => Math.abs(year) > 99_999);
  if (year !== undefined) throw badInput(`The year ${year} is out of range. Give years as 2010.`);
  const empty = Object.entries({ years, months, bins }).find(([, list]) => list?.length === 0);
  if (empty) throw badInput(`The list of ${empty[0]} is empty. Leave it out, or name at least one.`);
  if (bins && step && step !== "NATIVE") throw badInput("Give either bins or a step, not both.");
}

/** From the start of `from` to the end of `to`; infinite where one is left out. */
export function askedSpan(from: string | undefined, to: string | undefined, calendar: Calendar, owner = ""): Span {
  const start = from === undefined ? -Infinity : parseTime(from, calendar, `${owner}from`).start;
  const end = to === undefined ? Infinity : parseTime(to, calendar, `${owner}to`).end;
  if (start >= end) throw badInput(`${owner}from (${from}) lies after to (${to}). Swap them.`);
  return { start, end };
}

/** Cuts spans down to the asked range, years and months. */
function narrower({ years, months }: TimeSelector, asked: Span, calendar: Calendar): (span: Span) => Span[] {
  const [yearSet, monthSet] = [years && new Set(years), months && new Set(months)];
  const isWanted = (instant: number): boolean => {
    const { year, month } = dateAt(calendar, instant);
    return (yearSet?.has(year) ?? true) && (monthSet?.has(month) ?? true);
  };
  return (span) => {
    if (span.start === span.end)
      return span.start >= asked.start && span.start < asked.end && isWanted(span.start) ? [span] : [];
    const [from, to] = [Math.max(span.start, asked.start), Math.min(span.end, asked.end)];
    if (!years && !months) return from < to ? [{ start: from, end: to }] : [];
    const spans: Span[] = [];
    for (let start = from, end = from; start < to; start = end) {
      end = Math.min(to, unitAround(calendar, months ? "MONTH" : "YEAR", start).end);
      const last = spans.at(-1);
      if (!isWanted(start)) continue;
      if (last?.end === start) last.end = end;
      else spans.push({ start, end });
    }
    return spans;
  };
}

function periodOf(calendar: Calendar, { label, year }: Frame, spans: Span[]): Period {
  const first = dateAt(calendar, spans[0].start);
  const last = dateAt(calendar, Math.max(spans[0].start, spans[spans.length - 1].end - 1));
  const inOneYear = first.year === last.year;
  return {
    label,
    calendar,
    spans,
    year: year ?? (inOneYear ? first.year : undefined),
    month: inOneYear && first.month === last.month && (year ?? first.year) === first.year ? first.month : undefined,
  };
}

function* unitFrames(calendar: Calendar, unit: CalendarUnit, within: Span): Generator<Frame> {
  for (
    let span = unitAround(calendar, unit, within.start);
    span.start < within.end;
    span = unitAround(calendar, unit, span.end)
  ) {
    const year = unit === "SEASON" ? dateAt(calendar, span.end - 1).year : undefined;
    yield { span, label: unitLabel(calendar, unit, span), year };
  }
}

/** The stretches in which to look for periods: the years asked for, or else up to the data's ends. */
function reachOf({ years }: TimeSelector, asked: Span, timelines: Timeline[], calendar: Calendar): Span[] {
  const clipped = ({ start, end }: Span): Span => ({
    start: Math.max(start, asked.start),
    end: Math.min(end, asked.end),
  });
  if (years) {
    const sorted = [...new Set(years)].sort((a, b) => a - b);
    return sorted.map((year) => clipped({ start: startOf(calendar, year), end: startOf(calendar, year + 1) }));
  }
  const extents = timelines
    .filter(({ climatology }) => !climatology)
    .map((timeline) =>
      [extentOf(timeline).start, extentOf(timeline).end].map((edge) => translate(edge, timeline.calendar, calendar)),
    );
  if (extents.length === 0 && timelines.length > 0) {
    // A climatology has no ends, so it is shown for one year: that of the end given, or the year 0.
    const known = [asked.start, asked.end - 1, startOf(calendar, 0)].find(Number.isFinite) as number;
    const { start, end } = unitAround(calendar, "YEAR", known);
    extents.push([start, end]);
  }
  const start = Number.isFinite(asked.start) ? asked.start : Math.min(...extents.map(([start]) => start));
  const end = Number.isFinite(asked.end) ? asked.end : Math.max(...extents.map(([, end]) => end));
  return [{ start, end }];
}

function framesOf(selector: TimeSelector, reach: Span[], timelines: Timeline[], calendar: Calendar): Frame[] {
  const { step = "NATIVE", bins } = selector;
  if (bins)
    return bins.map(({ label, from, to }) => ({
      label,
      span: askedSpan(from, to, calendar, `In bin ${quote(label)}, `),
    }));
  if (reach.length === 0) return [];
  const finest = finestOf(timelines);
  if (step === "ALL") return [{ label: "all", span: { start: reach[0].start, end: reach[reach.length - 1].end } }];
  const cadence = step === "NATIVE" ? (finest as Timeline).cadence : step;
  const length = typeof cadence === "number" ? cadence : (NOMINAL_LENGTH[cadence as CalendarUnit] ?? Infinity);
  const estimate = reach.reduce((sum, { start, end }) => sum + (end - start) / length, 0);
  enforceLimit(
    "periods",
    estimate,
    `The number of periods, about ${Math.round(estimate)},`,
    "Ask for a longer step or a shorter time.",
  );
  const frames = reach.flatMap((within) =>
    typeof cadence === "string" && cadence in NOMINAL_LENGTH
      ? [...unitFrames(calendar, cadence as CalendarUnit, within)]
      : nativeFrames(timelines, finest as Timeline, within),
  );
  // A period that reaches into two of the years asked for has been found twice.
  return frames.filter((frame, i) => frame.span.start !== frames[i - 1]?.span.start);
}

/** The periods of a question about variables with these timelines. Variables without time give none. */
export function planPeriods(selector: TimeSelector, timelines: Timeline[], warn: (notice: Notice) => void): Period[] {
  checkSelector(selector);
  const { step = "NATIVE", bins, years } = selector;
  const calendar = finestOf(timelines)?.calendar ?? STANDARD;
  const asked = askedSpan(selector.from, selector.to, calendar);
  const isClosed = years !== undefined || Number.isFinite(asked.start + asked.end);
  if (timelines.length === 0 && !bins && (step === "NATIVE" || !isClosed))
    return [{ label: "all", calendar, spans: [] }];

  const reach = bins ? [] : reachOf(selector, asked, timelines, calendar).filter(({ start, end }) => start < end);
  const narrow = narrower(selector, asked, calendar);
  const periods = framesOf(selector, reach, timelines, calendar).flatMap((frame) => {
    const spans = narrow(frame.span);
    if (spans.length === 0 && bins)
      throw badInput(`Nothing of the bin ${quote(frame.label)} is left by from, to, years and months.`);
    return spans.length === 0 ? [] : [periodOf(calendar, frame, spans)];
  });

  const names = [
    ...new Set(timelines.map((timeline) => timeline.calendar.name.replace("proleptic_gregorian", "standard"))),
  ];
  if (names.length > 1) {
    warn({
      code: "MIXED_CALENDARS",
      message: `The variables use the calendars ${names.join(" and ")}. They are matched by date, and periods are in ${calendar.name}.`,
    });
  }
  if (step === "SEASON" && years && periods.some(({ label }) => label.endsWith("DJF"))) {
    warn({
      code: "SEASON_CUT",
      message:
        "years keeps calendar years, so it cuts the winters at their ends. For whole winters use from and to, as from 2009-12.",
    });
  }
  const { months = [] } = selector;
  if (step === "YEAR" && months.includes(12) && months.includes(1) && new Set(months).size < 12) {
    warn({
      code: "SEASON_CUT",
      message:
        "Each year joins its January with its own December, of the next winter. For whole winters use the step SEASON, or bins.",
    });
  }
  if (periods.length === 0)
    warn({
      code: "NO_PERIODS",
      message: "No period lies in the time asked for. Compare it with the variable's times.",
    });
  return periods;
}

/** A variable's own steps, as periods. */
export function ownPeriods(timeline: Timeline, from: string | undefined, to: string | undefined): Period[] {
  const { calendar, steps } = timeline;
  const asked = askedSpan(from, to, calendar);
  return steps
    .filter(
      ({ start, end }) => timeline.climatology || (start < asked.end && (end > asked.start || start >= asked.start)),
    )
    .map((span) => periodOf(calendar, { span, label: ownLabel(timeline, span) }, [span]));
}
