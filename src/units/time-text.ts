import { badInput, quote } from "../errors.ts";
import { type Calendar, DAY, dateAt, HOUR, hasDate, MINUTE, SECOND, startOf, timeOfDay } from "./calendar.ts";
import { durationIn } from "./units.ts";

/** A stretch of time that includes `start` and excludes `end`. For a single instant the two are equal. */
export interface Span {
  start: number;
  end: number;
}

const DATE = /([+-]?\d{1,5})(?:-(\d{1,2})(?:-(\d{1,2}))?)?/.source;
const CLOCK = /(\d{1,2})(?::(\d{1,2})(?::(\d{1,2}(?:\.\d*)?))?)?/.source;
// UDUNITS allows a time zone without a sign, as in "00:00:00 0:00".
const ZONE = /z|utc|gmt|(?:utc|gmt)?\s*([+-]|(?<=\s))(\d{1,2})(?::?(\d{2}))?/.source;
const TIME = new RegExp(`^${DATE}(?:(?:t|_|\\s+)${CLOCK})?\\s*(?:${ZONE})?$`, "i");

/**
 * Returns the whole year, month, day, hour, minute or second that an ISO 8601 text names. Returns undefined for text
 * of another form, and fails for a date or time of day that does not exist.
 */
export function readTime(text: string, calendar: Calendar): Span | undefined {
  const match = TIME.exec(text.trim().replace(/^(\d{4})(\d{2})(\d{2})(?!\d)/, "$1-$2-$3"));
  if (!match) return undefined;
  const [, yearText, monthText, dayText, hour, minute, second, sign, zoneHours, zoneMinutes] = match;
  // A time of day or a time zone needs a full date before it.
  if (dayText === undefined && (hour ?? zoneHours) !== undefined) return undefined;
  const year = Number(yearText);
  const month = Number(monthText ?? 1);
  const day = Number(dayText ?? 1);
  if (month < 1 || month > 12) throw badInput(`${quote(text)} has month ${month}; months run from 1 to 12.`);
  if (!hasDate(calendar, { year, month, day })) {
    throw badInput(`${quote(text)} is not a day of the ${calendar.name} calendar.`);
  }
  const midnight = startOf(calendar, year, month, day);
  if (monthText === undefined) return { start: midnight, end: startOf(calendar, year + 1) };
  if (dayText === undefined) return { start: midnight, end: startOf(calendar, year, month + 1) };

  const clock = Number(hour ?? 0) * HOUR + Number(minute ?? 0) * MINUTE + Math.round(Number(second ?? 0) * SECOND);
  if (clock > DAY || Number(minute) > 59 || Number(second) >= 61)
    throw badInput(`${quote(text)} is not a time of day.`);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours ?? 0) * HOUR + Number(zoneMinutes ?? 0) * MINUTE);
  const start = midnight + clock - zone;
  if (hour === undefined) return { start, end: start + DAY };
  if (minute === undefined) return { start, end: start + HOUR };
  return { start, end: start + (second === undefined ? MINUTE : SECOND) };
}

/** Reads a time that a user typed, which must start with a four-digit year. `field` names the argument in the error. */
export function parseTime(text: string, calendar: Calendar, field: string): Span {
  const span = /^\s*[+-]?\d{4}/.test(text) ? readTime(text, calendar) : undefined;
  if (span) return span;
  throw badInput(`${field} is ${quote(text)}. Write it as 2010, 2010-01, 2010-01-15 or 2010-01-15T06:00:00Z.`);
}

export const twoDigits = (value: number): string => String(value).padStart(2, "0");

export const formatYear = (year: number): string => (year < 0 ? "-" : "") + String(Math.abs(year)).padStart(4, "0");

export function formatDate(calendar: Calendar, instant: number): string {
  const { year, month, day } = dateAt(calendar, instant);
  return `${formatYear(year)}-${twoDigits(month)}-${twoDigits(day)}`;
}

/** Writes an instant as 2010-01-15T06:00:00Z, with milliseconds only where there are any. */
export const formatInstant = (calendar: Calendar, instant: number): string =>
  formatDate(calendar, instant) + new Date(timeOfDay(instant)).toISOString().slice(10).replace(".000", "");

const DURATION = /^\s*([+-]?\d{1,9}(?:\.\d+)?)\s*([a-z]*)\s*$/;

/** Returns the milliseconds in a duration such as 30m, -6h or 7d. `field` names the argument in the error. */
export function parseDuration(text: string, field: string): number {
  const [, count, word = ""] = DURATION.exec(text) ?? [];
  // In a duration, "m" is a minute and "w" a week, and not a metre and a watt.
  const unit = durationIn(word.replace(/^m$/, "minute").replace(/^w$/, "week"));
  // Months and years have no fixed length.
  const unitLength = unit?.unit === "MILLISECOND" ? unit.count : Number.NaN;
  const duration = Number(count) === 0 && word === "" ? 0 : Math.round(Number(count) * unitLength) + 0;
  if (Math.abs(duration) < 1e6 * DAY) return duration;
  throw badInput(`${field} is ${quote(text)}. Write a number and one of s, m, h, d and w, as in 30m, 6h or 7d.`);
}
