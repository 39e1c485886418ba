import { badInput } from "../../errors.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../units/calendar.ts";
import { unitAround } from "../../units/calendar-unit.ts";
import { type Variable, variableId } from "../variables/variable.ts";

type Length = number | "MONTH" | "YEAR";

const PER: [RegExp, Length][] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|dy|days?)$/, DAY],
  [/^(wk|weeks?)$/, 7 * DAY],
  [/^(mo|mon|mth|months?)$/, "MONTH"],
  [/^(a|y|yrs?|years?|annum)$/, "YEAR"],
];

/** The time that a rate is for: 3 hours for mm/3hr, and a second for kg m-2 s-1 or kg/(m2 s). */
function rateTime(units: string): { per: Length; times: number } | undefined {
  const plain = units
    .toLowerCase()
    .replace(/[⁻−]/g, "-")
    .replaceAll("¹", "1")
    .replace(/(?:\^|\*\*)[({]?(-?\d)[)}]?/g, "$1")
    .replace(/(?<![a-z])per(?![a-z])_?/g, "/")
    .replace(/\/\s*\(([^)]*)\)/g, (_, inside: string) => `/${inside.replace(/(?<=[a-z]\d?|²)[\s.*·]+/g, "/")}`);
  for (const [, times = 1, after, before] of plain.matchAll(
    /\/\s*(\d+)?[\s-]*([a-z]+)(?![a-z\d²])|([a-z]+)-1(?!\d)/g,
  )) {
    const per = PER.find(([spelling]) => spelling.test(after ?? before))?.[1];
    if (per) return { per, times: Number(times) };
  }
  return undefined;
}

/** What a step's value is multiplied by to give its amount: its length for a rate such as mm/day, and otherwise 1. */
export function amountFactor({ info, timeline }: Variable): (step: number) => number {
  if (!timeline) throw badInput(`${variableId(info)} has no time, so it has no total over time.`);
  const { per, times = 1 } = rateTime(info.units ?? "") ?? {};
  if (!per) return () => 1;
  if (timeline.cadence === "instants")
    throw badInput(
      `${variableId(info)} is a rate (${info.units}) whose steps have no length, so it has no total over time.`,
    );
  return (step) => {
    const { start, end } = timeline.steps[step];
    if (typeof per === "number") return (end - start) / per / times;
    // So many calendar months or years, each at its own length.
    let count = 0;
    for (
      let unit = unitAround(timeline.calendar, per, start);
      unit.start < end;
      unit = unitAround(timeline.calendar, per, unit.end)
    ) {
      count += (Math.min(end, unit.end) - Math.max(start, unit.start)) / (unit.end - unit.start);
    }
    return count / times;
  };
}
