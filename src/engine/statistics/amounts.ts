import { badInput, type Notice, quote } from "../../errors.ts";
import type { Calendar } from "../../units/calendar.ts";
import { unitAround } from "../../units/calendar-unit.ts";
import type { Span } from "../../units/time-text.ts";
import { type RateReading, readRate } from "../../units/units.ts";
import type { VariableInfo } from "../variables/stored-types.ts";
import { type Variable, variableId } from "../variables/variable.ts";

/**
 * Counts the calendar months or years in a span. A part of one counts as its share of that month's or year's length.
 */
function countCalendarUnits(calendar: Calendar, unit: "MONTH" | "YEAR", { start, end }: Span): number {
  let count = 0;
  let current = unitAround(calendar, unit, start);
  while (current.start < end) {
    count += (Math.min(end, current.end) - Math.max(start, current.start)) / (current.end - current.start);
    current = unitAround(calendar, unit, current.end);
  }
  return count;
}

function unitsWarning(info: VariableInfo, { per, doubt }: RateReading): Notice {
  const problem = doubt === "unreadable" ? "are not understood" : "can be read in more than one way";
  const reading = per
    ? "takes them as a rate, per the first time that they name, and multiplies each value by its step's length"
    : "adds up the values as they are, which is wrong if they are a rate";
  return {
    code: "UNITS_ASSUMED",
    message: `The units ${quote(info.units ?? "")} of ${variableId(info)} ${problem}. Its total ${reading}. To state other units, such as "mm/day" or "mm", derive a variable with units (tidegate derive --units).`,
  };
}

/**
 * Returns a function that gives, for each time step, the factor that turns the step's value into an amount. The factor
 * is the step's length for a rate such as mm/day, and 1 for other units. `warn` hears of units that leave this in
 * doubt.
 */
export function amountFactor({ info, timeline }: Variable, warn?: (notice: Notice) => void): (step: number) => number {
  if (!timeline) throw badInput(`${variableId(info)} has no time, so it has no total over time.`);
  const rate = readRate(info.units);
  if (rate.doubt) warn?.(unitsWarning(info, rate));
  if (!rate.per) return () => 1;
  if (timeline.cadence === "instants")
    throw badInput(
      `${variableId(info)} is a rate (${info.units}) whose steps have no length, so it has no total over time.`,
    );
  const { unit, count } = rate.per;
  return (step) => {
    const span = timeline.steps[step];
    const length = unit === "MILLISECOND" ? span.end - span.start : countCalendarUnits(timeline.calendar, unit, span);
    return length / count;
  };
}
