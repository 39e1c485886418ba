import { badInput, quote } from "../../errors.ts";
import { STANDARD, startOf } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";

const valueIn = (cell: string): number => Number(cell.replace(",", "."));

/** The reader for a column of numbers such as 2010.5 or 2010.06; undefined for any other. Only the whole column shows what they mean. */
export function decimalYearReader(cells: string[]): ((cell: string) => Span) | undefined {
  const given = cells.filter((cell) => /^[12]\d{3}([.,]\d+)?$/.test(cell));
  if (given.length <= cells.length / 2 || given.every((cell) => cell.length === 4)) return undefined;
  const fractions = [...new Set(given.map((cell) => Number((valueIn(cell) % 1).toFixed(8))))];
  const isNear = (offset: number): boolean =>
    fractions.every((fraction) => Math.abs(fraction * 12 - offset - Math.round(fraction * 12 - offset)) < 0.07);
  let monthOf: ((fraction: number) => number) | undefined;
  if (fractions.every((fraction) => /^0\.(0[1-9]|1[12]?)$/.test(String(fraction))))
    monthOf = (fraction) => Math.round(fraction * 100);
  else if (fractions.length > 2 && isNear(0)) monthOf = (fraction) => Math.round(fraction * 12) + 1;
  return (cell) => {
    if (!/^[12]\d{3}([.,]\d+)?$/.test(cell))
      throw badInput(`${quote(cell)} is not a decimal year, as the others are. Write dates as 2010-01-15.`);
    const [year, fraction] = [Math.floor(valueIn(cell)), valueIn(cell) % 1];
    if (monthOf)
      return { start: startOf(STANDARD, year, monthOf(fraction)), end: startOf(STANDARD, year, monthOf(fraction) + 1) };
    // The spacing of these instants then says whether they are years, months or days.
    const start =
      Math.round((startOf(STANDARD, year) * (1 - fraction) + startOf(STANDARD, year + 1) * fraction) / 1000) * 1000;
    return { start, end: start + 1000 };
  };
}
