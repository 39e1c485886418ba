import { badInput, quote } from "../../errors.ts";

export type DecimalMark = "." | ",";

const MISSING_MARK =
  /^(|n\/?a|n\.a\.?|nan|null|none|nil|missing|no ?data|n\/?d|n\.d\.?|mm|<na>|\\n|#n\/a|#nv|#(div\/0|value|num|null)!|[-–—]+|\.+|\*+|\?)$/i;
const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NUMBER_LIKE = /^[+-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i;
// For each decimal mark, this matches a number with thousands separators: 1,234.5 (or 1,23,456.7) and 1.234,5.
const WITH_THOUSANDS: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
// In a number such as 1,234 the mark could be a decimal mark or a thousands separator.
const AMBIGUOUS_NUMBER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Tells whether a cell is empty or is one of the usual ways to write "missing", such as NA, null or #N/A. */
export const isMissingMark = (cell: string): boolean => MISSING_MARK.test(cell);

/**
 * Rewrites full-width digits, typographic minus signs and Fortran's D exponent in the usual way, and removes the spaces
 * or apostrophes that group digits.
 */
function normalizeNumber(cell: string): string {
  // Nearly every cell is printable ASCII without a space, an apostrophe or a D exponent, and needs no work.
  if (!/[^!-&(-~]|d[+-]/i.test(cell)) return cell;
  return cell
    .replace(/[０-９．]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^[−–]/, "-")
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "")
    .replace(/(?<=\d)d(?=[+-]\d+$)/i, "e");
}

/** Tells whether a cell has the shape of a number, with either decimal mark. */
export const isNumberLike = (cell: string): boolean => NUMBER_LIKE.test(normalizeNumber(cell));

/** Returns the number that the text means under this decimal mark, or undefined if the text is not valid under it. */
function parseWithMark(text: string, mark: DecimalMark): number | undefined {
  const thousandsSeparator = mark === "." ? "," : ".";
  if (text.includes(thousandsSeparator) && !WITH_THOUSANDS[mark].test(text)) return undefined;
  const plain = text.replaceAll(thousandsSeparator, "").replace(",", ".");
  return PLAIN_NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

/**
 * Works out the decimal mark from cells that are valid under only one mark. Returns undefined if there is no such
 * cell, or if both marks occur.
 */
export function detectDecimalMark(cells: Iterable<string>): DecimalMark | undefined {
  const found = new Set<DecimalMark>();
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const text = normalizeNumber(cell);
    const validMarks = ([".", ","] as const).filter((mark) => parseWithMark(text, mark) !== undefined);
    if (validMarks.length === 1) found.add(validMarks[0]);
  }
  return found.size === 1 ? [...found][0] : undefined;
}

/**
 * Reads a cell as a number, or as NaN if it is marked as missing, and throws for any other text. The decimal mark
 * decides the meaning of a number such as 1,234, which is an error if `mark` is undefined.
 */
export function readNumber(cell: string, mark: DecimalMark | undefined): number {
  if (mark !== "," && PLAIN_NUMBER.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
  if (isMissingMark(cell)) return Number.NaN;
  const text = normalizeNumber(cell);
  if (!mark && text.includes(",") && AMBIGUOUS_NUMBER.test(text)) {
    throw badInput(
      `${quote(cell)} may hold a decimal comma or a thousands mark. Say which with decimalMark (--decimal-mark).`,
      { reason: "AMBIGUOUS_FORMAT" },
    );
  }
  // A cell that is valid only under the other mark has just one meaning, so it is accepted.
  const value = parseWithMark(text, mark ?? ".") ?? parseWithMark(text, mark === "," ? "." : ",");
  if (value !== undefined) return value;
  throw badInput(`${quote(cell)} is not a number. Correct it, or list it among the missing values (--missing-values).`);
}

/** Reads a whole number from `min` to `max`, or throws an error that uses `description`, such as "an hour". */
export function readWholeNumber(
  cell: string,
  min: number,
  max: number,
  description: string,
  mark?: DecimalMark,
): number {
  const value = isNumberLike(cell) ? readNumber(cell, mark) : Number.NaN;
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw badInput(`${quote(cell)} is not ${description}. Write a whole number from ${min} to ${max}.`);
}

// These are the limits of 16-bit integers and 32-bit floats, and the default fill values of NetCDF, CMIP and Ferret.
const FORMAT_FILL_VALUES = [32767, 32768, 1e20, 1e30, 1e34, 1e35, 1e36, 9.96921e36, 3.40282e38];
const SHORT_FILL_VALUES = [-99, 99, -9.9, -9];

const isFormatFillValue = (value: number): boolean =>
  FORMAT_FILL_VALUES.includes(Number(Math.abs(value).toPrecision(6)));

/**
 * Tells whether a number consists of three or more nines, such as -999 or 99.99. Agencies write these for "missing".
 */
export const isAllNines = (value: number): boolean =>
  /^-?9{3,}$/.test(String(Number(value.toPrecision(7))).replace(".", ""));

/**
 * Looks for common fill values that lie far from a column's other values. An `evident` fill value is too far away to be
 * a measurement. A `suspected` one is an outlier that could still be a measurement.
 */
export function detectFillValues(values: Iterable<number>): { evident: number[]; suspected: number[] } {
  const candidates: number[] = [];
  // These bound the values that are not candidates.
  let min = Infinity;
  let max = -Infinity;
  for (const value of new Set(values)) {
    if ((Math.abs(value) > 9.9 && isAllNines(value)) || SHORT_FILL_VALUES.includes(value) || isFormatFillValue(value)) {
      candidates.push(value);
    } else if (!Number.isNaN(value)) {
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
  }
  // If the column holds nothing else, 19 puts the threshold at 95, so that -99 and 99.9 are evident fill values.
  const largestMagnitude = min > max ? 19 : Math.max(-min, max);
  const evident = candidates.filter(
    (value) =>
      (value === -99 || isAllNines(value) || isFormatFillValue(value)) &&
      (Math.abs(value) > 5 * largestMagnitude || (value <= -99 && min >= 0)),
  );
  // An outlier is further from the other values than they are from each other.
  const isOutlier = (value: number): boolean => min < max && Math.max(min - value, value - max) > max - min;
  return { evident, suspected: candidates.filter((value) => !evident.includes(value) && isOutlier(value)) };
}
