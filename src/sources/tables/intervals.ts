// ISO 8601 writes an interval as start/end, and lets the end leave out what it shares with the start. Darwin Core uses
// that form for eventDate and eventTime, so it is common in files from GBIF and OBIS.

import { badInput, quote } from "../../errors.ts";
import { DAY, dateAt, HOUR, MINUTE, SECOND, STANDARD, startOf } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";

/** The two halves of an interval. The end is a date that is written in full, or a duration such as PT30M. */
export interface Interval {
  start: string;
  end: string;
}

const ZONE = /(?<=[T ][\d:.]+)(Z|[+-]\d\d(:?\d\d)?)$/;
const INTERVAL =
  /^(\d{4}(?:-\d\d(?:-\d\d(?:[T ]\d[\d:.Z+-]*)?)?|\d{4}(?:T\d+Z?)?)?) ?(?:\/|--) ?(T?\d[\d:.TZ +-]*|P[\d.YMWDTHS]+)$/;
const DURATION =
  /^P(?=.*\d)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;

/** Writes out the end of an interval, which takes the leading parts that it lacks from the start. */
function completeEnd(start: string, end: string): string {
  if (/^\d{4}/.test(end)) return end;
  const [startDate, startClock] = start.split(/[T ]/);
  const isClockOnly = /^T|^\d\d?:/.test(end) || (startClock !== undefined && /^\d\dZ?$/.test(end));
  if (isClockOnly) {
    const clock = end.replace(/^T/, "");
    // Two digits after a start such as 08:00 replace its last part, which is the minute.
    const leadingParts = /^\d\dZ?$/.test(end) ? startClock.replace(/\d\d(\.\d+)?(Z|[+-].*)?$/, "") : "";
    return `${startDate}T${leadingParts}${clock}`;
  }
  const [endDate] = end.split(/[T ]/);
  return startDate.slice(0, Math.max(0, startDate.length - endDate.length)) + end;
}

/** Splits text such as 2010-06-01/15 into its start and end. Returns undefined if the text is not an ISO interval. */
export function splitInterval(text: string): Interval | undefined {
  const match = (text.includes("/") || text.includes("--")) && INTERVAL.exec(text);
  if (!match) return undefined;
  const [, start, shortEnd] = match;
  if (shortEnd.startsWith("P")) return { start, end: shortEnd };
  // Text such as 2010/06 is a month.
  if (start.length === 4 && !/^\d{4}/.test(shortEnd)) return undefined;
  const end = completeEnd(start, shortEnd);
  // A time zone that is written once applies to both times of day.
  const [zone = ""] = ZONE.exec(start) ?? ZONE.exec(end) ?? [];
  const withZone = (time: string): string => (/[T ]/.test(time) && !ZONE.test(time) ? time + zone : time);
  return { start: withZone(start), end: withZone(end) };
}

export const isInterval = (text: string): boolean => splitInterval(text) !== undefined;

function addDuration(instant: number, duration: string): number {
  const match = DURATION.exec(duration);
  if (!match) throw badInput(`${quote(duration)} is not a duration. Write it as P14D or PT30M.`);
  const [years, months, weeks, days, hours, minutes, seconds] = match.slice(1).map((part) => Number(part ?? 0));
  const { year, month } = dateAt(STANDARD, instant);
  const calendarLength = startOf(STANDARD, year + years, month + months) - startOf(STANDARD, year, month);
  return instant + calendarLength + (7 * weeks + days) * DAY + hours * HOUR + minutes * MINUTE + seconds * SECOND;
}

/** Returns the time that an interval covers, which includes its last day, month or year. `read` reads either half. */
export function intervalSpan({ start, end }: Interval, read: (text: string) => Span): Span {
  const first = read(start);
  if (end.startsWith("P"))
    return { start: first.start, end: Math.max(addDuration(first.start, end), first.start + SECOND) };
  const last = read(end);
  if (last.start === first.start && last.end <= first.end) return first;
  let endTime = last.end - last.start >= DAY ? last.end : last.start;
  // A tow at 23:30/00:15 runs past midnight.
  if (endTime < first.start && start.slice(0, 10) === end.slice(0, 10)) endTime += DAY;
  if (endTime <= first.start)
    throw badInput(
      `the interval from ${quote(start)} to ${quote(end)} ends before it starts. Write it as 2010-06-01/2010-06-15.`,
    );
  return { start: first.start, end: endTime };
}
