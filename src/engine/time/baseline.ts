import { getOrCreate, range } from "../../arrays.ts";
import { badInput, quote } from "../../errors.ts";
import { type Calendar, DAY, dateAt, translate } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";
import type { Period } from "./periods.ts";

function movedSpan(span: Span, calendar: Calendar, years: number): Span {
  const [start, end] = [span.start, span.end].map((edge) => translate(edge, calendar, calendar, years));
  const length = span.end - span.start;
  // 28 February ends on 1 March, but must not take in a leap day. A whole February does.
  return { start, end: length < 28 * DAY ? Math.min(end, start + length) : end };
}

/** The same periods in each year of a baseline, and for each period asked, which of them are its own. */
export function baselineOf(
  periods: Period[],
  from: number,
  to: number,
): { periods: Period[]; counterparts: number[][] } {
  const places = new Map<string, number>();
  const moved: Period[] = [];
  const counterparts = periods.map((period) => {
    const { calendar, spans, label } = period;
    const [start, end] = [spans[0]?.start, spans.at(-1)?.end ?? 0];
    if (start === undefined || end - start > 366 * DAY) {
      throw badInput(
        `The period ${quote(label)} has no time, or is longer than a year, so it has no like in a baseline year. Ask for a step of a year or less.`,
      );
    }
    const own = period.year ?? dateAt(calendar, (start + end) / 2).year;
    return range(to - from + 1, from).flatMap((year) => {
      const shifted = spans
        .map((span) => movedSpan(span, calendar, year - own))
        // 29 February has no like in most years.
        .filter((span) => span.start < span.end || start === end);
      return shifted.length === 0
        ? []
        : [getOrCreate(places, JSON.stringify(shifted), () => moved.push({ ...period, spans: shifted }) - 1)];
    });
  });
  return { periods: moved, counterparts };
}
