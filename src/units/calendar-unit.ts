import { type Calendar, DAY, dateAt, HOUR, startOf } from "./calendar.ts";
import { formatDate, formatInstant, formatYear, type Span, twoDigits } from "./time-text.ts";

export type CalendarUnit = "HOUR" | "DAY" | "WEEK" | "MONTH" | "SEASON" | "YEAR";

const WEEK = 7 * DAY;
const SEASONS = ["DJF", "MAM", "JJA", "SON"];

/** The average length of each unit in the Gregorian calendar, in milliseconds. */
export const NOMINAL_LENGTH: Record<CalendarUnit, number> = {
  HOUR,
  DAY,
  WEEK,
  MONTH: 30.436875 * DAY,
  SEASON: 91.310625 * DAY,
  YEAR: 365.2425 * DAY,
};

/** Returns the hour, day, week, month, season or year that contains an instant. */
export function unitAround(calendar: Calendar, unit: CalendarUnit, instant: number): Span {
  if (unit === "HOUR" || unit === "DAY" || unit === "WEEK") {
    const length = NOMINAL_LENGTH[unit];
    // Day 0 is a Thursday, and weeks start on Monday.
    const origin = unit === "WEEK" ? -3 * DAY : 0;
    const start = origin + Math.floor((instant - origin) / length) * length;
    return { start, end: start + length };
  }
  const { year, month } = dateAt(calendar, instant);
  const monthsFrom = (first: number, count: number): Span => ({
    start: startOf(calendar, year, first),
    end: startOf(calendar, year, first + count),
  });
  if (unit === "MONTH") return monthsFrom(month, 1);
  // Winter starts in month 0, which is the December of the year before.
  if (unit === "SEASON") return monthsFrom(month - (month % 3), 3);
  return monthsFrom(1, 12);
}

/** Returns the label of a period that is one calendar unit, such as 2010, 2010-DJF, 2010-01 or 2010-W03. */
export function unitLabel(calendar: Calendar, unit: CalendarUnit, { start, end }: Span): string {
  if (unit === "HOUR") return formatInstant(calendar, start);
  if (unit === "DAY") return formatDate(calendar, start);
  // A week belongs to the year of its Thursday, and a winter to the year of its January. Both lie in the middle.
  const middle = (start + end) / 2;
  const { year, month } = dateAt(calendar, middle);
  if (unit === "YEAR") return formatYear(year);
  if (unit === "MONTH") return `${formatYear(year)}-${twoDigits(month)}`;
  if (unit === "SEASON") return `${formatYear(year)}-${SEASONS[Math.floor(month / 3) % 4]}`;
  return `${formatYear(year)}-W${twoDigits(Math.floor((middle - startOf(calendar, year)) / WEEK) + 1)}`;
}
