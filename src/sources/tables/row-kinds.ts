import { isDateLike } from "./date-words.ts";
import { isNumberLike } from "./numbers.ts";
import type { Row } from "./rows.ts";

const UNIT =
  /^[([].*[)\]]$|^(units?|deg.*|°.*|%|-|1|utc|gmt|psu|ppt|[kcfms]|[kcm]m2?|kg|hpa|dbar|yr|mo|dy|y{2,4}.*|dd|.+\/.+|.+-\d|celsius|kelvin|met(er|re)s?)$/i;

export const filled = (row: Row): string[] => row.cells.filter(Boolean);
export const isValue = (cell: string): boolean =>
  isNumberLike(cell) || isDateLike(cell) || /^(NA|NaN|#?N\/A|null|NULL|None)$/.test(cell);
export const isRule = (row: Row): boolean => row.cells.every((cell) => !cell || /^[-=_+:]{3,}$/.test(cell));
// A name may start with #, as in "# 4", but then it is short and has values beside it.
export const isComment = ({ cells, text }: Row): boolean =>
  /^#/.test(cells[0]) &&
  (!cells.some(isValue) ||
    (text === undefined
      ? !/^#\s?[\w/]{1,3}\b[^:=]{0,30}$/.test(cells[0]) || /^#\s?\d{4}/.test(cells[0])
      : /^#+$/.test(cells[0])));

/** A header such as Year, 1, 2 … 12 or Region, 2010, 2011. */
export function isCountingHeader(row: Row): boolean {
  const cells = filled(row);
  const numbers = cells.slice(cells.findIndex(isValue)).map(Number);
  const mayStride = /^(regions?|areas?|name|zone|poly_?name)$/i.test(cells[0]);
  const counts =
    numbers.length >= 2 &&
    numbers.every((number, i) => number === numbers[0] + i || (mayStride && number > numbers[i - 1]));
  return (
    counts &&
    !isValue(cells[0]) &&
    (numbers[0] === 1 ? numbers.length === 12 : numbers[0] >= 1500 && numbers[0] <= 2300)
  );
}

/** CF writes some units as numbers, so ERDDAP's row of units may hold 1 or 1e-3. */
const hasNumericUnits = ({ cells }: Row): boolean =>
  cells.some((cell) => /^(UTC|degrees?_\w+|deg_?C|°\w*)$/.test(cell)) &&
  cells.filter(isValue).every((cell) => /^(1|1e-\d+|0\.0*1)$/i.test(cell));

export function holdsData(row: Row): boolean {
  const values = row.cells.filter(isValue).length;
  // Prose that is cut at its spaces has a number here and there.
  const isProse = row.text !== undefined && filled(row).length > 3 * values + 2;
  return values > 0 && !isProse && !isComment(row) && !hasNumericUnits(row);
}

export const isUnitsRow = (row: Row): boolean =>
  2 * filled(row).filter((cell) => UNIT.test(cell.replace(/^#/, ""))).length >= filled(row).length;

export const namesTimeOrPlace = ({ cells }: Row): boolean =>
  cells.some((cell) => /^#?(year|yr|date|time|lat|lon|latitude|longitude)\b/i.test(cell));
