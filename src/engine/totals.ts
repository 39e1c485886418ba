import { DAY, HOUR, MINUTE, SECOND } from "../cf/calendar.ts";
import { unitAround } from "../cf/calendar-unit.ts";
import { badInput } from "../errors.ts";
import { type Variable, variableId } from "./variable.ts";

const PER: [RegExp, number | "MONTH" | "YEAR"][] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(min|minutes?)$/, MINUTE],
  [/^(h|hr|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(mo|mon|months?)$/, "MONTH"],
  [/^(a|y|yr|years?|annum)$/, "YEAR"],
];

/** What a step's value is multiplied by to give its amount: its length for a rate such as mm/day, and otherwise 1. */
export function amountFactor({ info, timeline }: Variable): (step: number) => number {
  if (!timeline) throw badInput(`${variableId(info)} has no time, so it has no total over time.`);
  const divisors = [
    ...(info.units ?? "").toLowerCase().matchAll(/(?:\/|\bper)\s*([a-z]+)(?![a-z\d^*])|([a-z]+)(?:\^|\*\*)?-1(?!\d)/g),
  ].map(([, a, b]) => a ?? b);
  const per = PER.find(([spelling]) => divisors.some((word) => spelling.test(word)))?.[1];
  if (!per) return () => 1;
  if (timeline.cadence === "instants")
    throw badInput(
      `${variableId(info)} is a rate (${info.units}) whose steps have no length, so it has no total over time.`,
    );
  return (step) => {
    const { start, end } = timeline.steps[step];
    if (typeof per === "number") return (end - start) / per;
    // So many calendar months or years, each at its own length.
    let count = 0;
    for (
      let unit = unitAround(timeline.calendar, per, start);
      unit.start < end;
      unit = unitAround(timeline.calendar, per, unit.end)
    ) {
      count += (Math.min(end, unit.end) - Math.max(start, unit.start)) / (unit.end - unit.start);
    }
    return count;
  };
}
