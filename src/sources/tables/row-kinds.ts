// These tests tell rows of data from headers, units, comments and other text, by the look of the cells alone.

import { isDateLike } from "./date-words.ts";
import { isInterval } from "./intervals.ts";
import { isNumberLike } from "./numbers.ts";
import type { Row } from "./rows.ts";

// This matches anything in brackets, common units and date patterns, and compound units such as m/s and kg m-3.
const UNIT =
  /^[([].*[)\]]$|^(units?|deg.*|°.*|%|-|1|utc|gmt|psu|ppt|[kcfms]|[kcm]m2?|kg|hpa|dbar|yr|mo|dy|y{2,4}.*|dd|.+\/.+|.+-\d|celsius|kelvin|met(er|re)s?)$/i;

// This matches 5415.0N, N5415.0 and 54°15.0'N, but not a title such as 20N.
const DEGREES_AND_MINUTES =
  /^(\d{4,7}([.,]\d+)? ?[NSEW]|[NSEW] ?\d{4,7}[.,]\d+|-?\d{1,3}[° ] ?\d\d?[.,]\d+'? ?[NSEW]?)$/;

/** Matches the first cell of a row of totals or notes below a table. */
export const SUMMARY_LABEL = /^(grand )?(totals?|sum|mean|average|sources?|notes?)\b/i;

export const nonEmptyCells = (row: Row): string[] => row.cells.filter(Boolean);

/** Tells whether a cell is a number, a date, a position such as 5415.0N, or a program's word for a missing value. */
export const isValue = (cell: string): boolean =>
  isNumberLike(cell) ||
  isDateLike(cell) ||
  /^(NA|NaN|#?N\/A|null|NULL|None)$/.test(cell) ||
  DEGREES_AND_MINUTES.test(cell) ||
  isInterval(cell);

/** Tells whether a row is blank or is a ruled line such as "-----". */
export const isBlankOrRuled = (row: Row): boolean => row.cells.every((cell) => !cell || /^[-=_+:]{3,}$/.test(cell));

/** Tells whether a row is a comment. A row of data can start with # too, if its first cell is a name such as "# 4". */
export function isComment({ cells, text }: Row): boolean {
  if (!/^#/.test(cells[0])) return false;
  if (!cells.some(isValue)) return true;
  // In space-separated text, a name cannot hold a space, so a # that stands alone starts a comment.
  if (text !== undefined) return /^#+$/.test(cells[0]);
  const isShortName = /^#\s?[\w/]{1,3}\b[^:=]{0,30}$/.test(cells[0]);
  const startsWithYear = /^#\s?\d{4}/.test(cells[0]);
  return !isShortName || startsWithYear;
}

/**
 * Tells whether a row is a header whose titles are months or years, such as "Year, 1, 2 … 12" or "Region, 2010, 2011".
 */
export function isHeaderOfPeriods(row: Row): boolean {
  const cells = nonEmptyCells(row);
  const numbers = cells.slice(cells.findIndex(isValue)).map(Number);
  // Years may have gaps if the first title shows clearly that the row is a header.
  const mayHaveGaps = /^(regions?|areas?|name|zone|poly_?name)$/i.test(cells[0]);
  const countsUp =
    numbers.length >= 2 &&
    numbers.every((number, i) => number === numbers[0] + i || (mayHaveGaps && number > numbers[i - 1]));
  if (!countsUp || isValue(cells[0])) return false;
  return numbers[0] === 1 ? numbers.length === 12 : numbers[0] >= 1500 && numbers[0] <= 2300;
}

/**
 * Tells whether a row's only numbers are units. The CF conventions write some units as 1 or 1e-3, and so does ERDDAP.
 */
const hasNumericUnits = ({ cells }: Row): boolean =>
  cells.some((cell) => /^(UTC|degrees?_\w+|deg_?C|°\w*)$/.test(cell)) &&
  cells.filter(isValue).every((cell) => /^(1|1e-\d+|0\.0*1)$/i.test(cell));

/** Tells whether a row has values and is not prose, a comment or a row of units. */
export function holdsData(row: Row): boolean {
  const valueCount = row.cells.filter(isValue).length;
  // A sentence that is split at its spaces has far more words than numbers.
  const isProse = row.text !== undefined && nonEmptyCells(row).length > 3 * valueCount + 2;
  return valueCount > 0 && !isProse && !isComment(row) && !hasNumericUnits(row);
}

/** Tells whether at least half of a row's non-empty cells look like units. */
export function isUnitsRow(row: Row): boolean {
  const cells = nonEmptyCells(row);
  return 2 * cells.filter((cell) => UNIT.test(cell.replace(/^#/, ""))).length >= cells.length;
}

/** Tells whether a row has a title such as "year", "date" or "latitude", which is strong evidence of a header. */
export const namesTimeOrPlace = ({ cells }: Row): boolean =>
  cells.some((cell) => /^#?(year|yr|date|time|lat|lon|latitude|longitude)\b/i.test(cell));
