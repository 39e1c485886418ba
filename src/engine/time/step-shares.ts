import { getOrCreate, range } from "../../arrays.ts";
import { stepsWithin, type Timeline } from "../../cf/timeline.ts";
import { type Calendar, DAY, dateAt, translate } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";
import type { Period } from "./periods.ts";

export interface StepShare {
  period: number;
  /** How much of the period the step fills. */
  share: number;
  /** How much of the step lies in the period. Above 1 where a climatology's step comes several times. */
  portion: number;
}

/** For each step that is needed, the periods that it enters. */
export type StepShares = Map<number, StepShare[]>;

/** A stretch of a period in a timeline's own calendar and years. */
function ownSpan(span: Span, from: Calendar, timeline: Timeline, years: number): Span | undefined {
  const [start, end] = [span.start, span.end].map((edge) => translate(edge, from, timeline.calendar, years));
  if (start < end || span.start === span.end) return { start, end };
  // A day that this calendar lacks, such as 30 February, still belongs to its month.
  const isCoarse = ["MONTH", "SEASON", "YEAR"].includes(String(timeline.cadence));
  return isCoarse ? { start: start - DAY, end: start } : undefined;
}

/** How much of a span each step fills, and the span's length. Where either is an instant, a step counts 1. */
interface Overlaps {
  amounts: [step: number, amount: number][];
  length: number;
}

const overlap = (step: Span, span: Span): number =>
  step.start === step.end || span.start === span.end
    ? 1
    : Math.min(step.end, span.end) - Math.max(step.start, span.start);

function reached(timeline: Timeline, own: Span | undefined): number[] {
  const [first, end] = own ? stepsWithin(timeline, own) : [0, 0];
  return range(Math.max(0, end - first), first);
}

function seriesOverlaps(span: Span, calendar: Calendar, timeline: Timeline): Overlaps {
  const own = ownSpan(span, calendar, timeline, 0);
  if (!own) return { amounts: [], length: 0 };
  return {
    amounts: reached(timeline, own).map((step) => [step, overlap(timeline.steps[step], own)]),
    length: own.end - own.start,
  };
}

/** Measured in the period's own years, so that February has the days that it had then. */
function climatologyOverlaps(span: Span, calendar: Calendar, timeline: Timeline): Overlaps {
  // A climatology's winter may start in the year before.
  const [first, last] = [
    dateAt(calendar, span.start).year - 1,
    dateAt(calendar, Math.max(span.start, span.end - 1)).year,
  ];
  const amounts = range(last - first + 1, first).flatMap((year) =>
    reached(timeline, ownSpan(span, calendar, timeline, -year)).flatMap((step): Overlaps["amounts"] => {
      const [start, end] = [timeline.steps[step].start, timeline.steps[step].end].map((edge) =>
        translate(edge, timeline.calendar, calendar, year),
      );
      return start < end && overlap({ start, end }, span) > 0 ? [[step, overlap({ start, end }, span)]] : [];
    }),
  );
  return { amounts, length: span.end - span.start };
}

function sharesOf({ spans, calendar }: Period, timeline: Timeline): (Omit<StepShare, "period"> & { step: number })[] {
  const totals = new Map<number, number>();
  let length = 0;
  for (const span of spans) {
    const overlaps = (timeline.climatology ? climatologyOverlaps : seriesOverlaps)(span, calendar, timeline);
    for (const [step, amount] of overlaps.amounts) totals.set(step, (totals.get(step) ?? 0) + amount);
    length += overlaps.length;
  }
  const whole = timeline.cadence === "instants" || length === 0 ? totals.size : length;
  return Array.from(totals, ([step, amount]) => {
    const { start, end } = timeline.steps[step];
    return { step, share: amount / whole, portion: start === end ? 1 : length === 0 ? 0 : amount / (end - start) };
  });
}

export function stepShares(periods: Period[], timeline: Timeline | undefined): StepShares {
  if (!timeline)
    return new Map(periods.length > 0 ? [[0, periods.map((_, period) => ({ period, share: 1, portion: 1 }))]] : []);
  const shares: StepShares = new Map();
  for (const [period, asked] of periods.entries()) {
    for (const { step, share, portion } of sharesOf(asked, timeline))
      getOrCreate(shares, step, () => []).push({ period, share, portion });
  }
  return shares;
}
