import { badInput, quote } from "../../errors.ts";
import { DAY, STANDARD, startOf } from "../../units/calendar.ts";
import { formatDate, formatInstant, readTime, type Span } from "../../units/time-text.ts";
import { monthLabelled } from "./date-words.ts";

export type DateOrder = "DMY" | "MDY";

const CLOCK =
  /(?:T|[\s,_]+)(\d{1,2}):(\d{2})(:\d{2}(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_LAST = /^(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d{2})(?!\d)/;
// Day 0 of Excel, for every date after its false 29 February 1900.
const SERIAL_EPOCH = startOf(STANDARD, 1899, 12, 30);

/** The order that the cells prove. Undefined where none could be either. */
export function provenOrder(cells: Iterable<string>): DateOrder | undefined {
  const proofs = new Map<DateOrder, string>();
  for (const cell of cells) {
    const [, first, second] = YEAR_LAST.exec(cell) ?? [];
    if (Number(first) > 12 && Number(second) <= 12) proofs.set("DMY", cell);
    if (Number(second) > 12 && Number(first) <= 12) proofs.set("MDY", cell);
  }
  if (proofs.size < 2) return [...proofs.keys()][0];
  const [one, other] = [...proofs.values()].map(quote);
  throw badInput(`it has dates in both day-month orders, such as ${one} and ${other}. Write them all as 2010-01-15.`);
}

export const hasShortYear = (cell: string): boolean => /^\d{1,2}[-/. ]+[\p{L}\d]+[-/. ]+\d\d(?![\d:])/u.test(cell);

export const hasZone = (cell: string): boolean => !!CLOCK.exec(cell)?.[5] || /\dZ$/i.test(cell);

/** Excel's day numbers, from 1927 to 2064. */
export const isSerial = (cell: string): boolean => /^[1-5]\d{4}([.,]\d+)?$/.test(cell);

/** As POSIX reads them: 69 to 99 are in the 1900s, and 00 to 68 in the 2000s. */
export const fullYear = (year: string): string => (year.length === 2 ? (Number(year) < 69 ? "20" : "19") + year : year);

function withMonthName(parts: string[]): string | undefined {
  const place = parts.findIndex((part) => /\p{L}/u.test(part));
  const month = monthLabelled(parts[place]);
  const numbers = parts.toSpliced(place, 1);
  if (!month || !numbers.every((part) => /^\d+$/.test(part))) return undefined;
  // A lone two-digit number beside a month could be its year or its day.
  if (numbers.length === 1) return numbers[0].length === 4 ? `${numbers[0]}-${month}` : undefined;
  const [day, year] = numbers[0]?.length === 4 ? numbers.toReversed() : numbers;
  return numbers.length === 2 ? `${fullYear(year)}-${month}-${day}` : undefined;
}

function isoDate(text: string, order: DateOrder | undefined): string | undefined {
  if (/^\d{5}$/.test(text) && isSerial(text)) return formatDate(STANDARD, SERIAL_EPOCH + Number(text) * DAY);
  // Six digits that begin otherwise are more likely a date with a short year.
  const compact = /^(1[7-9]\d\d|2[0-2]\d\d|\d{4}(?=M|\d{4}))M?(\d{2})(\d{2})?$/i.exec(text);
  if (compact) return compact.slice(1).filter(Boolean).join("-");
  const parts = text
    .replace(/^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,?\s+/i, "")
    .replace(/(?<=\d)(st|nd|rd|th|er)\b/i, "")
    .split(/[-/.,\s]+|(?<=\d)(?=\p{L})|(?<=\p{L})(?=\d)/u)
    .filter(Boolean);
  if (parts.some((part) => /\p{L}/u.test(part))) return withMonthName(parts);
  if (parts[0]?.length === 4 && parts.length <= 3) return parts.join("-");
  if (parts.length === 2 && parts[1].length === 4) return `${parts[1]}-${parts[0]}`;
  if (parts.length !== 3 || !YEAR_LAST.test(text)) return undefined;
  if (!order && Number(parts[0]) !== Number(parts[1])) {
    throw badInput(
      `${quote(text)} may have its day or its month first. Say which with dateOrder (--date-order dmy or mdy).`,
      { reason: "AMBIGUOUS_FORMAT" },
    );
  }
  const [day, month] = order === "MDY" ? [parts[1], parts[0]] : parts;
  return `${fullYear(parts[2])}-${month}-${day}`;
}

function isoTime(cell: string, order: DateOrder | undefined): string | undefined {
  if (/^\d{4}-\d\d(-\d\d(T[\d:.]+Z?)?)?$/.test(cell)) return cell;
  if (isSerial(cell) && cell.length > 5) {
    const seconds = Math.round((Number(cell.replace(",", ".")) * DAY) / 1000);
    return formatInstant(STANDARD, SERIAL_EPOCH + seconds * 1000);
  }
  const text = cell.replace(
    /^(\d{8}(?=T)|(?:19|20)\d{6})T?(\d\d)(\d\d)?(\d\d)?(?![\d:])/i,
    (_, day, hour, minute = "00", second = "00") => `${day}T${hour}:${minute}:${second}`,
  );
  const clock = CLOCK.exec(text);
  const date = isoDate(clock ? text.slice(0, clock.index) : text, order);
  if (!date || !clock) return date;
  const [, hour, minute, second = "", half, zone = ""] = clock;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hour;
  return `${date}T${hours}:${minute}${second.replace(",", ".")}${zone}`;
}

/** The year, month, day or instant that a cell names, in any of the usual spellings. */
export function readDate(cell: string, order: DateOrder | undefined): Span {
  const iso = isoTime(cell, order);
  const span = iso === undefined ? undefined : readTime(iso, STANDARD);
  if (span) return span;
  throw badInput(`${quote(cell)} is not a date that can be read. Write it as 2010-01 or 2010-01-15.`);
}
