import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { calendarNamed, DAY, STANDARD } from "../../src/units/calendar.ts";
import { unitAround, unitLabel } from "../../src/units/calendar-unit.ts";
import { formatInstant, parseTime } from "../../src/units/time-text.ts";
import { timeDecoder } from "../../src/units/time-units.ts";
import { fixture } from "../support/files.ts";

const calendar = fc
  .constantFrom("standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day")
  .map(calendarNamed);
const day = fc.oneof(fc.integer({ min: -900_000, max: 900_000 }), fc.integer({ min: -141_800, max: -141_000 }));
const decoded = (units, value, name = "standard") =>
  formatInstant(calendarNamed(name), Math.round(timeDecoder(units, calendarNamed(name))(value)));

describe("properties", () => {
  test("a day's date leads back to it, and its text too", () =>
    fc.assert(
      fc.property(calendar, day, fc.nat(86_399), (calendar, count, seconds) => {
        const { year, month, day } = calendar.dateOf(count);
        expect(calendar.dayOf(year, month, day)).toBe(count);
        const instant = count * DAY + seconds * 1000;
        expect(parseTime(formatInstant(calendar, instant), calendar, "time").start).toBe(instant);
      }),
      { numRuns: 2000 },
    ));

  test("the proleptic calendar is JavaScript's", () =>
    fc.assert(
      fc.property(day, (count) => {
        const date = new Date(count * DAY);
        expect(calendarNamed("proleptic_gregorian").dateOf(count)).toEqual({
          year: date.getUTCFullYear(),
          month: date.getUTCMonth() + 1,
          day: date.getUTCDate(),
        });
      }),
    ));

  test("units hold their instant and tile time without a gap", () =>
    fc.assert(
      fc.property(
        calendar,
        day,
        fc.constantFrom("HOUR", "DAY", "WEEK", "MONTH", "SEASON", "YEAR"),
        (calendar, count, unit) => {
          const span = unitAround(calendar, unit, count * DAY);
          const next = unitAround(calendar, unit, span.end);
          expect(span.start <= count * DAY && count * DAY < span.end).toBe(true);
          expect(next.start).toBe(span.end);
          expect(unitLabel(calendar, unit, next)).not.toBe(unitLabel(calendar, unit, span));
        },
      ),
      { numRuns: 1000 },
    ));
});

test("every calendar agrees with cftime", () => {
  for (const [name, units, value, expected] of JSON.parse(readFileSync(fixture("times.json"), "utf8"))) {
    expect(decoded(units, value, name), `${value} ${units} in ${name}`).toBe(expected);
  }
});

test.each([
  ["days since 1-1-1", 725738, "standard", "1988-01-01T00:00:00Z"],
  ["Day since 1582-10-4", 1, "gregorian", "1582-10-15T00:00:00Z"],
  ["hour since 2000-1-1 0:0:0.0 -6:00", 1, "standard", "2000-01-01T07:00:00Z"],
  ["seconds since 1970-01-01 00:00:00 0:00", 60, "standard", "1970-01-01T00:01:00Z"],
  ["minutes since 2000-01-01T00:00:00Z", -1, "NOLEAP", "1999-12-31T23:59:00Z"],
  ["secs since 2000-01-01 UTC", 1.5, "standard", "2000-01-01T00:00:01.500Z"],
  ["months since 1960-01-01", 13.5, "360", "1961-02-16T00:00:00Z"],
  ["months since 2000-01-31", 1, "standard", "2000-02-29T00:00:00Z"],
  ["days since -4713-01-01 12:00:00", 2455198, "standard", "2010-01-01T12:00:00Z"],
  ["years since 1900", 101, "standard", "2001-01-01T00:00:00Z"],
  ["day as %Y%m%d.%f", 20010230.75, "360_day", "2001-02-30T18:00:00Z"],
])("%s: %d in %s is %s", (units, value, name, expected) => {
  expect(decoded(units, value, name)).toBe(expected);
});

test.each([
  ["2010-01-03", "2009-W53"],
  ["2010-01-18", "2010-W03"],
  ["2012-12-31", "2013-W01"],
])("%s is in the ISO week %s", (date, label) => {
  expect(unitLabel(STANDARD, "WEEK", unitAround(STANDARD, "WEEK", Date.parse(date)))).toBe(label);
});

test("days that a calendar lacks are refused", () => {
  expect(() => parseTime("1582-10-10", STANDARD, "from")).toThrow("not a day of the standard calendar");
  expect(() => parseTime("2000-02-29", calendarNamed("noleap"), "from")).toThrow("noleap");
});
