import { badInput, quote } from "../../errors.ts";

export type DecimalMark = "." | ",";

const MISSING =
  /^(|n\/?a|n\.a\.?|nan|null|none|nil|missing|no ?data|n\/?d|n\.d\.?|mm|<na>|\\n|#n\/a|#nv|#(div\/0|value|num|null)!|[-–—]+|\.+|\*+|\?)$/i;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NUMBER_LIKE = /^[+-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i;
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const isMissingMark = (cell: string): boolean => MISSING.test(cell);

/** Without typographic minus signs, Fortran's D exponent, and the spaces or apostrophes that group digits. */
const bare = (cell: string): string =>
  !/[^!-&(-~]|d[+-]/i.test(cell)
    ? cell
    : cell
        .replace(/[０-９．]/g, (wide) => wide.normalize("NFKC"))
        .replace(/^[−–]/, "-")
        .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "")
        .replace(/(?<=\d)d(?=[+-]\d+$)/i, "e");

export const isNumberLike = (cell: string): boolean => NUMBER_LIKE.test(bare(cell));

function readWith(text: string, mark: DecimalMark): number | undefined {
  const group = mark === "." ? "," : ".";
  if (text.includes(group) && !GROUPED[mark].test(text)) return undefined;
  const plain = text.replaceAll(group, "").replace(",", ".");
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

/** The mark that the cells prove; undefined where they prove neither, or both. */
export function provenMark(cells: Iterable<string>): DecimalMark | undefined {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const text = bare(cell);
    const marks = ([".", ","] as const).filter((mark) => readWith(text, mark) !== undefined);
    if (marks.length === 1) proven.add(marks[0]);
  }
  return proven.size === 1 ? [...proven][0] : undefined;
}

/** NaN for a mark of missing data. `mark` settles a number such as 1,234. */
export function readNumber(cell: string, mark: DecimalMark | undefined): number {
  if (mark !== "," && PLAIN.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
  if (isMissingMark(cell)) return Number.NaN;
  const text = bare(cell);
  if (!mark && text.includes(",") && EITHER_WAY.test(text)) {
    throw badInput(
      `${quote(cell)} may hold a decimal comma or a thousands mark. Say which with decimalMark (--decimal-mark).`,
      { reason: "AMBIGUOUS_FORMAT" },
    );
  }
  const value = readWith(text, mark ?? ".") ?? readWith(text, mark === "," ? "." : ",");
  if (value !== undefined) return value;
  throw badInput(`${quote(cell)} is not a number. Correct it, or list it among the missing values (--missing-values).`);
}

export function wholeNumber(cell: string, least: number, greatest: number, what: string): number {
  const value = isNumberLike(cell)
    ? readNumber(cell, what === "year" && /^\d,\d{3}$/.test(cell) ? "." : undefined)
    : Number.NaN;
  if (Number.isInteger(value) && value >= least && value <= greatest) return value;
  throw badInput(
    `${quote(cell)} is not ${what === "hour" ? "an" : "a"} ${what}. Write a whole number from ${least} to ${greatest}.`,
  );
}

// The ends of 16-bit integers and 32-bit floats, and the fills of NetCDF, CMIP and Ferret.
const FORMAT_FILLS = [32767, 32768, 1e20, 1e30, 1e34, 1e35, 1e36, 9.96921e36, 3.40282e38];

const isFormatFill = (value: number): boolean => FORMAT_FILLS.includes(Number(Math.abs(value).toPrecision(6)));

/** Numbers such as -999 and 99.99, which agencies write for "none". */
export const isAllNines = (value: number): boolean =>
  /^-?9{3,}$/.test(String(Number(value.toPrecision(7))).replace(".", ""));

/**
 * The usual fills that lie apart from the other values: `evident` ones too far to be measurements,
 * and `suspected` ones that might just be.
 */
export function likelyFills(values: Iterable<number>): { evident: number[]; suspected: number[] } {
  const nines: number[] = [];
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of new Set(values)) {
    if ((Math.abs(value) > 9.9 && isAllNines(value)) || [-99, 99, -9.9, -9].includes(value) || isFormatFill(value))
      nines.push(value);
    else if (!Number.isNaN(value)) [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
  }
  const largest = least > greatest ? 19 : Math.max(-least, greatest);
  const evident = nines.filter(
    (value) =>
      (value === -99 || isAllNines(value) || isFormatFill(value)) &&
      (Math.abs(value) > 5 * largest || (value <= -99 && least >= 0)),
  );
  const isApart = (value: number): boolean =>
    least < greatest && Math.max(least - value, value - greatest) > greatest - least;
  return { evident, suspected: nines.filter((value) => !evident.includes(value) && isApart(value)) };
}
