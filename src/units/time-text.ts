import { badInput, quote } from "../errors.ts";
import { type Calendar, DAY, dateAt, HOUR, hasDate, MINUTE, SECOND, startOf, timeOfDay } from "./calendar.ts";

/** From `start`, included, to `end`, excluded. An instant has both the same. */
export interface Span {
  start: number;
  end: number;
}

const DATE = /([+-]?\d{1,5})(?:-(\d{1,2})(?:-(\d{1,2}))?)?/.source;
const CLOCK = /(\d{1,2})(?::(\d{1,2})(?::(\d{1,2}(?:\.\d*)?))?)?/.source;
// UDUNITS lets a zone go without its sign, as in "00:00:00 0:00".
const ZONE = /z|utc|gmt|(?:utc|gmt)?\s*([+-]|(?<=\s))(\d{1,2})(?::?(\d{2}))?/.source;
const TIME = new RegExp(`^${DATE}(?:(?:t|_|\\s+)${CLOCK})?\\s*(?:${ZONE})?$`, "i");

/** The whole year, month, day, hour, minute or second that the text names; undefined if it is not ISO 8601 in form. */
export function readTime(text: string, calendar: Calendar): Span | undefined {
  const match = TIME.exec(text.trim().replace(/^(\d{4})(\d{2})(\d{2})(?!\d)/, "$1-$2-$3"));
  if (!match) return undefined;
  const [, yearText, monthText, dayText, hour, minute, second, sign, zoneHours, zoneMinutes] = match;
  if (dayText === undefined && (hour ?? zoneHours) !== undefined) return undefined;
  const [year, month, day] = [Number(yearText), Number(monthText ?? 1), Number(dayText ?? 1)];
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
  const length = hour === undefined ? DAY : minute === undefined ? HOUR : second === undefined ? MINUTE : SECOND;
  return { start, end: start + length };
}

/** A time that a caller gave for `field`. */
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

export const formatInstant = (calendar: Calendar, instant: number): string =>
  formatDate(calendar, instant) + new Date(timeOfDay(instant)).toISOString().slice(10).replace(".000", "");

const DURATIONS: Record<string, number> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY };

/** Milliseconds, from text such as 30m, -6h or 7d. */
export function parseDuration(text: string, field: string): number {
  const [, count, unit = ""] =
    /^\s*([+-]?\d{1,9}(?:\.\d+)?)\s*(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?|w(?:eeks?)?)?\s*$/.exec(
      text,
    ) ?? [];
  const duration = Number(count) === 0 ? 0 : Math.round(Number(count) * DURATIONS[unit[0]]);
  if (Math.abs(duration) < 1e6 * DAY) return duration;
  throw badInput(`${field} is ${quote(text)}. Write a number and one of s, m, h, d and w, as in 30m, 6h or 7d.`);
}
