import { badInput, quote } from "../errors.ts";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export type CalendarName = "standard" | "proleptic_gregorian" | "julian" | "noleap" | "all_leap" | "360_day";

export interface CalendarDate {
  /** Astronomical: the year before 1 is 0. */
  year: number;
  month: number;
  day: number;
}

/**
 * Days are counted from 1970-01-01, and an instant is milliseconds from that day's start.
 * The three calendars of the real world count from the same real day.
 */
export interface Calendar {
  name: CalendarName;
  /** Months beyond 1…12 carry into the year, and days beyond the month's end into the next. */
  dayOf(year: number, month: number, day: number): number;
  dateOf(day: number): CalendarDate;
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

function calendarOf(name: CalendarName, monthStart: (year: number, month: number) => number, epoch?: number): Calendar {
  const origin = epoch ?? monthStart(1970, 0);
  const start = (months: number): number => {
    const year = Math.floor(months / 12);
    return monthStart(year, months - 12 * year) - origin;
  };
  const monthLength = (start(4800) - start(0)) / 4800;
  return {
    name,
    dayOf: (year, month, day) => start(12 * year + month - 1) + day - 1,
    dateOf(day) {
      let months = Math.floor((day + origin) / monthLength);
      while (start(months) > day) months--;
      while (start(months + 1) <= day) months++;
      const year = Math.floor(months / 12);
      return { year, month: months - 12 * year + 1, day: day - start(months) + 1 };
    },
  };
}

/** `leapDays(y)` counts the leap years from 0 up to, but without, `y`. */
const withLeapDays =
  (leapDays: (year: number) => number) =>
  (year: number, month: number): number =>
    365 * year + DAYS_BEFORE_MONTH[month] + leapDays(month >= 2 ? year + 1 : year);

const gregorianStart = withLeapDays((year) => Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400));
const julianStart = withLeapDays((year) => Math.ceil(year / 4));
const gregorian = calendarOf("proleptic_gregorian", gregorianStart);
// The Gregorian 1970-01-01 was 13 days before the Julian one.
const julian = calendarOf("julian", julianStart, julianStart(1970, 0) - 13);
const REFORM = gregorian.dayOf(1582, 10, 15);

export const STANDARD: Calendar = {
  name: "standard",
  dayOf(year, month, day) {
    const count = gregorian.dayOf(year, month, day);
    return count >= REFORM ? count : Math.min(julian.dayOf(year, month, day), REFORM);
  },
  dateOf: (day) => (day >= REFORM ? gregorian : julian).dateOf(day),
};

const CALENDARS: Record<CalendarName, Calendar> = {
  standard: STANDARD,
  proleptic_gregorian: gregorian,
  julian,
  noleap: calendarOf(
    "noleap",
    withLeapDays(() => 0),
  ),
  all_leap: calendarOf(
    "all_leap",
    withLeapDays((year) => year),
  ),
  "360_day": calendarOf("360_day", (year, month) => 360 * year + 30 * month),
};

const SPELLINGS: [RegExp, CalendarName][] = [
  [/^(standard|gregorian|mixed|)$/, "standard"],
  [/^(prolepticgregorian|gregorianproleptic|iso8601)$/, "proleptic_gregorian"],
  [/^julian$/, "julian"],
  [/^(noleap|365(days?)?)$/, "noleap"],
  [/^(allleap|366(days?)?)$/, "all_leap"],
  [/^(360(days?)?|uniform30day)$/, "360_day"],
];

export function calendarNamed(name: string): Calendar {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  const found = SPELLINGS.find(([spelling]) => spelling.test(plain));
  if (!found) throw badInput(`the calendar ${quote(name)} is none of ${Object.keys(CALENDARS).join(", ")}`);
  return CALENDARS[found[1]];
}

export const dateAt = (calendar: Calendar, instant: number): CalendarDate => calendar.dateOf(Math.floor(instant / DAY));

export const startOf = (calendar: Calendar, year: number, month = 1, day = 1): number =>
  calendar.dayOf(year, month, day) * DAY;

export const timeOfDay = (instant: number): number => instant - Math.floor(instant / DAY) * DAY;

export function hasDate(calendar: Calendar, { year, month, day }: CalendarDate): boolean {
  const found = calendar.dateOf(calendar.dayOf(year, month, day));
  return found.year === year && found.month === month && found.day === day;
}

/** The same date and time of day in another calendar or year. A date that it lacks becomes the next one's start. */
export function translate(instant: number, from: Calendar, to: Calendar, years = 0): number {
  if (from === to && years === 0) return instant;
  const date = dateAt(from, instant);
  const moved = { ...date, year: date.year + years };
  const start = Math.min(startOf(to, moved.year, date.month, date.day), startOf(to, moved.year, date.month + 1));
  return hasDate(to, moved) ? start + timeOfDay(instant) : start;
}
