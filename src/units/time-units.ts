import { badInput, quote } from "../errors.ts";
import { type Calendar, DAY, dateAt, HOUR, hasDate, MINUTE, SECOND, startOf, timeOfDay } from "./calendar.ts";
import { readTime } from "./time-text.ts";

/** Turns a stored number into an instant, not yet rounded. */
export type TimeDecoder = (value: number) => number;

const FIXED_UNITS: [RegExp, number][] = [
  [/^(nanosecond|nanosec|nsec|n)s?$/, 1e-6],
  [/^(microsecond|microsec|usec|u)s?$/, 1e-3],
  [/^((millisecond|millisec|msec)s?|ms)$/, 1],
  [/^((second|sec)s?|s)$/, SECOND],
  [/^(minute|min)s?$/, MINUTE],
  [/^((hour|hr)s?|h)$/, HOUR],
  [/^(days?|d)$/, DAY],
  [/^weeks?$/, 7 * DAY],
  [/^common_years?$/, 365 * DAY],
];

const MONTH_UNITS: [RegExp, number][] = [
  [/^(calendar[_ ])?(month|mon)s?$/, 1],
  [/^(calendar[_ ])?(year|yr)s?$/, 12],
];

const RELATIVE = /^\s*([a-z_ ]+?)\s+(?:since|after|from)\s+(.+)$/i;
const ABSOLUTE = /^\s*(day|month|year)s? as %Y/i;

// Beyond about 270,000 years a double no longer holds whole milliseconds.
const FURTHEST = 8e15;

export const isTimeUnits = (units: string): boolean => RELATIVE.test(units) || ABSOLUTE.test(units);

const between = (start: number, end: number, share: number): number => start + (end - start) * share;

/** CDO's "day as %Y%m%d.%f" and its kin. */
function absoluteDecoder(unit: string, calendar: Calendar): TimeDecoder {
  const scale = unit === "day" ? 1 : unit === "month" ? 100 : 10_000;
  return (value) => {
    if (!(Math.abs(value) < 1e9 / scale)) return Number.NaN;
    const digits = Math.floor(value) * scale;
    const year = Math.floor(digits / 10_000);
    const month = unit === "year" ? 1 : Math.floor(digits / 100) % 100;
    const day = unit === "day" ? digits % 100 : 1;
    if (!hasDate(calendar, { year, month, day })) return Number.NaN;
    const start = startOf(calendar, year, month, day);
    const end = unit === "day" ? start + DAY : startOf(calendar, year, month + (unit === "month" ? 1 : 12));
    return between(start, end, value % 1);
  };
}

function monthDecoder(epoch: number, monthsPerUnit: number, calendar: Calendar): TimeDecoder {
  const { year, month, day } = dateAt(calendar, epoch);
  // A day that the month lacks becomes its last.
  const after = (months: number): number =>
    Math.min(startOf(calendar, year, month + months, day), startOf(calendar, year, month + months + 1) - DAY);
  return (value) => {
    const months = value * monthsPerUnit;
    if (!(Math.abs(months) * 31 * DAY < FURTHEST)) return Number.NaN;
    const whole = Math.floor(months);
    return between(after(whole), after(whole + 1), months - whole) + timeOfDay(epoch);
  };
}

/** The decoder gives NaN for a number that can be no time. */
export function timeDecoder(units: string, calendar: Calendar): TimeDecoder {
  const absolute = ABSOLUTE.exec(units);
  if (absolute) return absoluteDecoder(absolute[1].toLowerCase(), calendar);
  const [, unit = "", epochText = ""] = RELATIVE.exec(units) ?? [];
  // In the calendars of history 1 BC is written -1, as in the Julian day's epoch of -4713.
  const skipsZero = calendar.name === "standard" || calendar.name === "julian";
  const astronomical = skipsZero ? epochText.replace(/^\s*-\d+/, (year) => String(Number(year) + 1)) : epochText;
  const epoch = readTime(astronomical, calendar)?.start;
  const sizeIn = (table: [RegExp, number][]): number | undefined =>
    table.find(([spelling]) => spelling.test(unit.toLowerCase()))?.[1];
  const [length, months] = [sizeIn(FIXED_UNITS), sizeIn(MONTH_UNITS)];
  if (epoch !== undefined && months) return monthDecoder(epoch, months, calendar);
  if (epoch !== undefined && length) {
    return (value) => (Math.abs(value * length) < FURTHEST ? epoch + value * length : Number.NaN);
  }
  throw badInput(`its time units ${quote(units)} are not of the form "days since 1970-01-01"`);
}

const ROUND_STEPS = [DAY, HOUR, 30 * MINUTE, 15 * MINUTE, 10 * MINUTE, 5 * MINUTE, MINUTE, SECOND];

/**
 * Decodes and rounds to the time that was meant: to the longest round step that every value lies on, as far
 * as its stored precision can tell. A float32 count of days since 1858 is minutes off.
 */
export function decodeTimes(values: ArrayLike<number>, decode: TimeDecoder, isFloat32: boolean): number[] {
  const stored = Array.from(values);
  const instants = stored.map(decode);
  // 50 ms also covers times that went through text with a few decimals.
  const slack = stored.map((value, i) => 50 + (isFloat32 ? Math.abs(decode(value * (1 + 2 ** -24)) - instants[i]) : 0));
  const rounded = (instant: number, step: number): number => Math.round(instant / step) * step + 0;
  const step = ROUND_STEPS.find((step) =>
    instants.every((instant, i) => !(Math.abs(instant - rounded(instant, step)) > (slack[i] || 50))),
  );
  return instants.map((instant) => rounded(instant, step ?? 1));
}
