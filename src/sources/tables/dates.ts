import { badInput, quote } from "../../errors.ts";
import { DAY, STANDARD, startOf } from "../../units/calendar.ts";
import { formatDate, formatInstant, readTime, type Span } from "../../units/time-text.ts";
import { monthOfNameOrSeason } from "./date-words.ts";
import { intervalSpan, splitInterval } from "./intervals.ts";

/** Says whether the day or the month comes first in a date such as 01/02/2010. */
export type DateOrder = "DMY" | "MDY";

// This matches a time of day at the end of a cell. The groups are the hour, the minute, the seconds with their colon,
// the a or p of a.m. or p.m., and the time zone.
const TIME_OF_DAY =
  /(?:T|[\s,_]+)(\d{1,2}):(\d{2})(:\d{2}(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_LAST = /^(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d{2})(?!\d)/;
// This matches 20100115, 2010M01 and 201001. Six digits count only if they start with a year from 1700 to 2299, since
// other six-digit dates more likely have a two-digit year.
const COMPACT_DATE = /^(1[7-9]\d\d|2[0-2]\d\d|\d{4}(?=M|\d{4}))M?(\d{2})(\d{2})?$/i;
// This matches 20100115T1330 and 201001151330. The groups are the date, the hour, the minute and the second.
const COMPACT_DATE_AND_TIME = /^(\d{8}(?=T)|(?:19|20)\d{6})T?(\d\d)(\d\d)?(\d\d)?(?![\d:])/i;
const WEEKDAY = /^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,?\s+/i;
const ORDINAL_SUFFIX = /(?<=\d)(st|nd|rd|th|er)\b/i;
// Excel counts a 29 February 1900 that never was. For every later date, its day 0 is therefore 30 December 1899.
const EXCEL_DAY_ZERO = startOf(STANDARD, 1899, 12, 30);

/**
 * Works out the order of day and month from dates in which one of the two is above 12. Returns undefined if there is
 * no such date, and throws if both orders occur.
 */
export function detectDateOrder(cells: Iterable<string>): DateOrder | undefined {
  const examples = new Map<DateOrder, string>();
  for (const cell of cells) {
    const [, first, second] = YEAR_LAST.exec(cell) ?? [];
    if (Number(first) > 12 && Number(second) <= 12) examples.set("DMY", cell);
    if (Number(second) > 12 && Number(first) <= 12) examples.set("MDY", cell);
  }
  if (examples.size < 2) return [...examples.keys()][0];
  const both = [...examples.values()].map(quote).join(" and ");
  throw badInput(`it has dates in both day-month orders, such as ${both}. Write them all as 2010-01-15.`);
}

export const hasTwoDigitYear = (cell: string): boolean => /^\d{1,2}[-/. ]+[\p{L}\d]+[-/. ]+\d\d(?![\d:])/u.test(cell);

export const hasTimeZone = (cell: string): boolean => !!TIME_OF_DAY.exec(cell)?.[5] || /\dZ$/i.test(cell);

/** Tells whether a cell could be one of Excel's serial day numbers, for a date from 1927 to 2064. */
export const isExcelSerial = (cell: string): boolean => /^[1-5]\d{4}([.,]\d+)?$/.test(cell);

/** Adds the century to a two-digit year as POSIX does: 69 to 99 are in the 1900s, and 00 to 68 are in the 2000s. */
export function fullYear(year: string): string {
  if (year.length !== 2) return year;
  return Number(year) < 69 ? `20${year}` : `19${year}`;
}

/** Converts the parts of a date that names its month, such as ["15", "Jan", "2010"], to year-month-day order. */
function isoDateFromMonthName(parts: string[]): string | undefined {
  const monthIndex = parts.findIndex((part) => /\p{L}/u.test(part));
  const month = monthOfNameOrSeason(parts[monthIndex]);
  const numbers = parts.toSpliced(monthIndex, 1);
  if (!month || !numbers.every((part) => /^\d+$/.test(part))) return undefined;
  // A single two-digit number beside a month could be either the year or the day.
  if (numbers.length === 1) return numbers[0].length === 4 ? `${numbers[0]}-${month}` : undefined;
  if (numbers.length !== 2) return undefined;
  const [day, year] = numbers[0].length === 4 ? numbers.toReversed() : numbers;
  return `${fullYear(year)}-${month}-${day}`;
}

/** Converts a date without a time of day to year-month-day order. Returns undefined for text that is not a date. */
function toIsoDate(text: string, order: DateOrder | undefined): string | undefined {
  if (/^\d{5}$/.test(text) && isExcelSerial(text)) return formatDate(STANDARD, EXCEL_DAY_ZERO + Number(text) * DAY);
  const compact = COMPACT_DATE.exec(text);
  if (compact) return compact.slice(1).filter(Boolean).join("-");

  // The parts are divided by punctuation, by spaces, and wherever digits meet letters, as in 15JAN2010.
  const parts = text
    .replace(WEEKDAY, "")
    .replace(ORDINAL_SUFFIX, "")
    .split(/[-/.,\s]+|(?<=\d)(?=\p{L})|(?<=\p{L})(?=\d)/u)
    .filter(Boolean);
  if (parts.some((part) => /\p{L}/u.test(part))) return isoDateFromMonthName(parts);
  if (parts[0]?.length === 4 && parts.length <= 3) return parts.join("-");
  if (parts.length === 2 && parts[1].length === 4) return `${parts[1]}-${parts[0]}`;
  if (parts.length !== 3 || !YEAR_LAST.test(text)) return undefined;

  const [first, second, year] = parts;
  if (!order && Number(first) !== Number(second)) {
    throw badInput(
      `${quote(text)} may have its day or its month first. Say which with dateOrder (--date-order dmy or mdy).`,
      { reason: "AMBIGUOUS_FORMAT" },
    );
  }
  return order === "MDY" ? `${fullYear(year)}-${first}-${second}` : `${fullYear(year)}-${second}-${first}`;
}

/** Converts a date, with its time of day if it has one, to the ISO order that `readTime` accepts. */
function toIsoDateTime(cell: string, order: DateOrder | undefined): string | undefined {
  if (/^\d{4}-\d\d(-\d\d(T[\d:.]+Z?)?)?$/.test(cell)) return cell;
  // The fraction of an Excel serial number is the time of day.
  if (isExcelSerial(cell) && cell.length > 5) {
    const seconds = Math.round((Number(cell.replace(",", ".")) * DAY) / 1000);
    return formatInstant(STANDARD, EXCEL_DAY_ZERO + seconds * 1000);
  }
  // An interval with an open end, such as 2010-06/.., must not pass for its start.
  if (/^\d{4}-.*\/\.*$|^\.*\//.test(cell)) return undefined;
  const text = cell.replace(
    COMPACT_DATE_AND_TIME,
    (_, date, hour, minute = "00", second = "00") => `${date}T${hour}:${minute}:${second}`,
  );
  const timeOfDay = TIME_OF_DAY.exec(text);
  const date = toIsoDate(timeOfDay ? text.slice(0, timeOfDay.index) : text, order);
  if (!date || !timeOfDay) return date;
  const [, hour, minute, seconds = "", amOrPm, zone = ""] = timeOfDay;
  const afternoonHours = amOrPm?.toLowerCase() === "p" ? 12 : 0;
  const hourOfDay = amOrPm ? (Number(hour) % 12) + afternoonHours : hour;
  return `${date}T${hourOfDay}:${minute}${seconds.replace(",", ".")}${zone}`;
}

/** Reads a date in any common format, or an ISO interval, and returns its start and end. Throws for other text. */
export function readDate(cell: string, order: DateOrder | undefined): Span {
  const interval = splitInterval(cell);
  return interval ? intervalSpan(interval, (half) => readSingleDate(half, order)) : readSingleDate(cell, order);
}

/** Reads a year, month, day or instant in any common format, and returns its start and end. Throws for other text. */
export function readSingleDate(cell: string, order: DateOrder | undefined): Span {
  const iso = toIsoDateTime(cell, order);
  const span = iso === undefined ? undefined : readTime(iso, STANDARD);
  if (span) return span;
  throw badInput(`${quote(cell)} is not a date that can be read. Write it as 2010-01 or 2010-01-15.`);
}
