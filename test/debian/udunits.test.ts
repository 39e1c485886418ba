import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { conversion } from "../../src/units/units.ts";

// The udunits2 command takes a leading number as the amount to convert, so numbers stand later in these units.
test.each([
  ["degF", "degC"],
  ["degree_Celsius", "K"],
  ["K @ 273.15", "fahrenheit"],
  ["degF/day", "K s-1"],
  ["feet", "km"],
  ["US_survey_foot", "mm"],
  ["nautical_mile", "yards"],
  ["miles per hour", "knots"],
  ["in/hr", "mm day-1"],
  ["cm.s-1", "km/h"],
  ["m**2/s**2", "cm^2·s^-2"],
  ["(m/s)2", "J kg-1"],
  ["m+2 s-2", "km2 min-2"],
  ["kg/(m2 s)", "g cm-2 week-1"],
  ["kg/m2/s", "t ha-1 d-1"],
  ["N-m", "kJ"],
  ["W*m-2", "MJ/m²/day"],
  ["langley/day", "watt meter-2"],
  ["dbar", "hPa"],
  ["atm", "millibars"],
  ["uatm", "Pa"],
  ["inHg", "mmHg"],
  ["dyne cm-2", "N m-2"],
  ["µg/L", "kg m-3"],
  ["micromoles/liter", "mol m-3"],
  ["nmol kg-1", "umol/g"],
  ["lb", "Pg"],
  ["sverdrup", "km3/day"],
  ["m 1e-3", "micron 10"],
  ["percent", "ppm"],
  ["radians", "degrees"],
  ["kHz", "min-1"],
  ["common_year", "hours"],
  ["nanoseconds", "ms"],
])("%s converts to %s as in UDUNITS-2", async (from, to) => {
  for (const value of [1, 50]) {
    const { stdout } = await promisify(execFile)("udunits2", ["-U", "-H", `${value} ${from}`, "-W", to]);
    const expected = Number(/ = (\S+)/.exec(stdout)[1]);
    // The command prints six significant digits.
    expect(Math.abs(conversion(from, to)(value) / expected - 1)).toBeLessThan(1e-5);
  }
});
