import type { Notice } from "../errors.ts";
import { quote } from "../errors.ts";
import type { Table } from "../sources/tables/table.ts";

// A spreadsheet runs a cell of a CSV file as a formula if it starts with one of these characters.
const FORMULA_START = /^\s*[=+\-@]/;
const NEGATIVE_NUMBER_OR_DATE = /^-[\d.:TZ-]+$/;
const SIGNED_NUMBER_OR_ANGLE = /^\s*[+-]\s*([\d.,][\d.,:\s°º'′″"’%]*(e[+-]?\d+)?\s*[NSEW]?|inf(inity)?|nan)\s*$/i;
const SIGNS_ALONE = /^[\s=+\-@/]*$/;

/** Puts an apostrophe before a name or label that a spreadsheet would run. Negative numbers and dates are left alone. */
export const escapeFormula = (text: string): string =>
  (FORMULA_START.test(text) || /^[\t\r]/.test(text)) && !NEGATIVE_NUMBER_OR_DATE.test(text) ? `'${text}` : text;

/**
 * Whether a spreadsheet would run a cell of the user's own table. These cells must otherwise come back unchanged, so
 * numbers and angles in any notation do not count, nor does a sign that stands alone, such as a dash for no value.
 */
export const isFormula = (cell: string): boolean =>
  FORMULA_START.test(cell) &&
  !SIGNED_NUMBER_OR_ANGLE.test(cell) &&
  !NEGATIVE_NUMBER_OR_DATE.test(cell) &&
  !SIGNS_ALONE.test(cell);

/** Returns a warning if a spreadsheet would run any cell of the user's table. */
export function formulaWarning({ columns, unitCells = [], rows }: Table): Notice | undefined {
  const found = [...columns.map(({ title, originalTitle }) => originalTitle ?? title), ...unitCells].filter(isFormula);
  let count = found.length;
  for (const { cells, originalCells = cells } of rows) {
    for (const cell of originalCells) {
      if (isFormula(cell) && count++ === 0) found.push(cell);
    }
  }
  if (count === 0) return undefined;
  return {
    code: "FORMULAS_ESCAPED",
    message: `A spreadsheet would run ${count} of the table's cells as a formula, such as ${quote(found[0])}. In CSV, each gets an apostrophe in front. To keep them as they are, give keepFormulas (--keep-formulas).`,
  };
}
