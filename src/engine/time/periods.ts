import { extentOf, type Timeline } from "../../cf/timeline.ts";
import { badInput, type Notice, quote } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { type Calendar, dateAt, moveToCalendar, STANDARD, startOf } from "../../units/calendar.ts";
import { type CalendarUnit, NOMINAL_LENGTH, unitAround, unitLabel } from "../../units/calendar-unit.ts";
import { formatInstant, parseTime, type Span } from "../../units/time-text.ts";
import { finestTimeline, nativeCandidates, type PeriodCandidate, stepLabel } from "./native-steps.ts";

export type TimeStep = "NATIVE" | "ALL" | CalendarUnit;

/** A choice of time, as the user gave it. */
export interface TimeSelector {
  from?: string;
  to?: string;
  years?: number[];
  months?: number[];
  step?: TimeStep;
  bins?: { label: string; from: string; to: string }[];
}

/** A stretch of time for which a question gets one result. */
export interface Period {
  label: string;
  calendar: Calendar;
  /**
   * The stretches of time that the period includes, in ascending order. The list is empty only for a question without
   * time.
   */
  spans: Span[];
  /** The year that the period lies in, if it lies in a single one. A season has the year of its last month. */
  year?: number;
  /** The month that the period lies in, from 1 to 12, if it lies in a single one. */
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

/**
 * Returns the span from the start of `from` to the end of `to`. An end that is left out is infinite. `errorPrefix`
 * starts any error message.
 */
export function requestedSpan(
  from: string | undefined,
  to: string | undefined,
  calendar: Calendar,
  errorPrefix = "",
): Span {
  const start = from === undefined ? -Infinity : parseTime(from, calendar, `${errorPrefix}from`).start;
  const end = to === undefined ? Infinity : parseTime(to, calendar, `${errorPrefix}to`).end;
  if (start >= end) throw badInput(`${errorPrefix}from (${from}) lies after to (${to}). Swap them.`);
  return { start, end };
}

/** Returns a function that cuts a span down to its parts within the requested time, years and months. */
function spanNarrower({ years, months }: TimeSelector, requested: Span, calendar: Calendar): (span: Span) => Span[] {
  const yearSet = years && new Set(years);
  const monthSet = months && new Set(months);
  const isWanted = (instant: number): boolean => {
    const { year, month } = dateAt(calendar, instant);
    return (yearSet?.has(year) ?? true) && (monthSet?.has(month) ?? true);
  };
  return (span) => {
    if (span.start === span.end)
      return span.start >= requested.start && span.start < requested.end && isWanted(span.start) ? [span] : [];
    const from = Math.max(span.start, requested.start);
    const to = Math.min(span.end, requested.end);
    if (!years && !months) return from < to ? [{ start: from, end: to }] : [];
    const spans: Span[] = [];
    // The span is walked by month or by year, and wanted parts that touch are joined.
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

function toPeriod(calendar: Calendar, { label, year }: PeriodCandidate, spans: Span[]): Period {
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

function* calendarUnitCandidates(calendar: Calendar, unit: CalendarUnit, within: Span): Generator<PeriodCandidate> {
  for (
    let span = unitAround(calendar, unit, within.start);
    span.start < within.end;
    span = unitAround(calendar, unit, span.end)
  ) {
    const year = unit === "SEASON" ? dateAt(calendar, span.end - 1).year : undefined;
    yield { span, label: unitLabel(calendar, unit, span), year };
  }
}

/**
 * Returns the spans in which to look for periods: the requested years, or else the requested time, where an open end is
 * the end of the data.
 */
function findSearchSpans({ years }: TimeSelector, requested: Span, timelines: Timeline[], calendar: Calendar): Span[] {
  const clip = ({ start, end }: Span): Span => ({
    start: Math.max(start, requested.start),
    end: Math.min(end, requested.end),
  });
  if (years) {
    const sorted = [...new Set(years)].sort((a, b) => a - b);
    return sorted.map((year) => clip({ start: startOf(calendar, year), end: startOf(calendar, year + 1) }));
  }
  const extents = timelines
    .filter(({ climatology }) => !climatology)
    .map((timeline): Span => {
      const { start, end } = extentOf(timeline);
      return {
        start: moveToCalendar(start, timeline.calendar, calendar),
        end: moveToCalendar(end, timeline.calendar, calendar),
      };
    });
  if (extents.length === 0 && timelines.length > 0) {
    // A climatology has no first or last year, so it is shown for one year: the year of `from` or `to`, or else the
    // year 0.
    const instantInYear = [requested.start, requested.end - 1, startOf(calendar, 0)].find(Number.isFinite) as number;
    extents.push(unitAround(calendar, "YEAR", instantInYear));
  }
  const start = Number.isFinite(requested.start) ? requested.start : Math.min(...extents.map(({ start }) => start));
  const end = Number.isFinite(requested.end) ? requested.end : Math.max(...extents.map(({ end }) => end));
  return [{ start, end }];
}

/** Returns the candidate periods: the selector's bins, or else the steps that fill the search spans. */
function listCandidates(
  selector: TimeSelector,
  searchSpans: Span[],
  timelines: Timeline[],
  calendar: Calendar,
): PeriodCandidate[] {
  const { step = "NATIVE", bins } = selector;
  if (bins)
    return bins.map(({ label, from, to }) => ({
      label,
      span: requestedSpan(from, to, calendar, `In bin ${quote(label)}, `),
    }));
  if (searchSpans.length === 0) return [];
  const finest = finestTimeline(timelines);
  if (step === "ALL")
    return [{ label: "all", span: { start: searchSpans[0].start, end: searchSpans[searchSpans.length - 1].end } }];
  const cadence = step === "NATIVE" ? (finest as Timeline).cadence : step;
  const length = typeof cadence === "number" ? cadence : (NOMINAL_LENGTH[cadence as CalendarUnit] ?? Infinity);
  const estimate = searchSpans.reduce((sum, { start, end }) => sum + (end - start) / length, 0);
  enforceLimit(
    "periods",
    estimate,
    `The number of periods, about ${Math.round(estimate)},`,
    "Ask for a longer step or a shorter time.",
  );
  const candidates = searchSpans.flatMap((within) =>
    typeof cadence === "string" && cadence in NOMINAL_LENGTH
      ? [...calendarUnitCandidates(calendar, cadence as CalendarUnit, within)]
      : nativeCandidates(timelines, finest as Timeline, within),
  );
  // A period that reaches into two of the years asked for has been found twice.
  return candidates.filter((candidate, i) => candidate.span.start !== candidates[i - 1]?.span.start);
}

/** Returns the periods that a selector asks for. `timelines` holds the timeline of each variable that has one. */
export function planPeriods(selector: TimeSelector, timelines: Timeline[], warn: (notice: Notice) => void): Period[] {
  checkSelector(selector);
  const { step = "NATIVE", bins, years } = selector;
  const calendar = finestTimeline(timelines)?.calendar ?? STANDARD;
  const requested = requestedSpan(selector.from, selector.to, calendar);
  const hasBothEnds = years !== undefined || Number.isFinite(requested.start + requested.end);
  // Variables without time get a single period, unless the selector alone says what the periods are.
  if (timelines.length === 0 && !bins && (step === "NATIVE" || !hasBothEnds))
    return [{ label: "all", calendar, spans: [] }];

  const searchSpans = bins
    ? []
    : findSearchSpans(selector, requested, timelines, calendar).filter(({ start, end }) => start < end);
  const narrow = spanNarrower(selector, requested, calendar);
  const candidates = listCandidates(selector, searchSpans, timelines, calendar);
  const periods = candidates.flatMap((candidate) => {
    const spans = narrow(candidate.span);
    if (spans.length === 0 && bins)
      throw badInput(`Nothing of the bin ${quote(candidate.label)} is left by from, to, years and months.`);
    return spans.length === 0 ? [] : [toPeriod(calendar, candidate, spans)];
  });

  warnOfMixedCalendars(timelines, calendar, warn);
  warnOfSplitWinters(selector, periods, warn);
  if (!bins) warnOfCutSeasons(selector, candidates, calendar, warn);
  if (periods.length === 0)
    warn({
      code: "NO_PERIODS",
      message: "No period lies in the time asked for. Compare it with the variable's times.",
    });
  return periods;
}

function warnOfMixedCalendars(timelines: Timeline[], calendar: Calendar, warn: (notice: Notice) => void): void {
  const names = [
    ...new Set(timelines.map((timeline) => timeline.calendar.name.replace("proleptic_gregorian", "standard"))),
  ];
  if (names.length > 1) {
    warn({
      code: "MIXED_CALENDARS",
      message: `The variables use the calendars ${names.join(" and ")}. They are matched by date, and periods are in ${calendar.name}.`,
    });
  }
}

/** Warns if `from` or `to` falls inside a season, whose row would then pass for the whole season. */
function warnOfCutSeasons(
  selector: TimeSelector,
  candidates: PeriodCandidate[],
  calendar: Calendar,
  warn: (notice: Notice) => void,
): void {
  const lengthWithin = (requested: Span, span: Span): number =>
    spanNarrower(selector, requested, calendar)(span).reduce((sum, { start, end }) => sum + end - start, 0);
  const requested = requestedSpan(selector.from, selector.to, calendar);
  const cut = [...new Set([...candidates.slice(0, 1), ...candidates.slice(-1)])].filter(({ label, span }) => {
    if (!/-(DJF|MAM|JJA|SON)$/.test(label)) return false;
    const length = lengthWithin(requested, span);
    return length > 0 && length < lengthWithin({ start: -Infinity, end: Infinity }, span);
  });
  if (cut.length > 0)
    warn({
      code: "SEASON_CUT",
      message: `from and to cut ${cut.map(({ label }) => label).join(" and ")} short. For whole seasons, start in December, March, June or September, and end in February, May, August or November.`,
    });
}

/** Warns if the selector splits winters at the new year, which is seldom what the user means. */
function warnOfSplitWinters(
  { step, years, months = [] }: TimeSelector,
  periods: Period[],
  warn: (notice: Notice) => void,
): void {
  if (step === "SEASON" && years && periods.some(({ label }) => label.endsWith("DJF"))) {
    warn({
      code: "SEASON_CUT",
      message:
        "years keeps calendar years, so it cuts the winters at their ends. For whole winters use from and to, as from 2009-12.",
    });
  }

  if (step === "YEAR" && months.includes(12) && months.includes(1) && new Set(months).size < 12) {
    warn({
      code: "SEASON_CUT",
      message:
        "Each year joins its January with its own December, of the next winter. For whole winters use the step SEASON, or bins.",
    });
  }
}

/** Returns a period for each step of a timeline between `from` and `to`. A climatology gives all its steps. */
export function stepsAsPeriods(timeline: Timeline, from: string | undefined, to: string | undefined): Period[] {
  const { calendar, steps } = timeline;
  const requested = requestedSpan(from, to, calendar);
  return steps
    .filter(
      ({ start, end }) =>
        timeline.climatology || (start < requested.end && (end > requested.start || start >= requested.start)),
    )
    .map((span) => toPeriod(calendar, { span, label: stepLabel(timeline, span) }, [span]));
}
