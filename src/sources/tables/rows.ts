import { groupBy } from "../../arrays.ts";
import { badInput } from "../../errors.ts";

export interface Row {
  /** Counted from 1, as an editor shows it. */
  line: number;
  cells: string[];
  /** The line itself, kept where columns are set apart by spaces. */
  text?: string;
  /** The cells before they were tidied, where that changed any. */
  saved?: string[];
  /** Why its cells do not fit the columns. */
  fault?: string;
}

export interface Sheet {
  rows: Row[];
  /** A space stands for any run of spaces. */
  separator: string;
}

// On a tie the earlier wins, since decimal commas split a file as evenly as its real separator does.
const SEPARATORS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 64_000;

/** A quoted cell at `start`, and where it ends. Undefined where its quotes are mere letters, as in "Big" Bank. */
function quotedCell(text: string, start: number, separator: string): { cell: string; end: number } | undefined {
  let open = start;
  while (text[open] === " ") open++;
  if (text[open] !== '"') return undefined;
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  // Many write tab-separated text without any quoting. No real cell of it holds both a tab and a line's end.
  const cell = text.slice(open + 1, Math.max(close, 0));
  if (separator === "\t" && (close < 0 || (cell.includes("\n") && cell.includes("\t")))) return undefined;
  if (close < 0) return { cell: "", end: -1 };
  let end = close + 1;
  while (text[end] === " ") end++;
  if (end < text.length && text[end] !== separator && text[end] !== "\n") return undefined;
  return { cell: cell.replaceAll('""', '"'), end };
}

/** Spaces around quotes are padding, and all others belong to their cells. A sample may end inside quotes. */
function delimited(text: string, separator: string, isSample: boolean): Row[] {
  const rows: Row[] = [];
  const next = (letter: string, from: number): number => {
    const found = text.indexOf(letter, from);
    return found < 0 ? text.length : found;
  };
  // Rows share the text of a cell that repeats the one above, which saves much memory.
  const cells: string[] = [];
  for (let [at, line, cut] = [0, 1, -1]; at <= text.length; line++) {
    let [count, lineEnd, end] = [0, next("\n", at), at];
    const first = line;
    do {
      const quoted = quotedCell(text, at, separator);
      if (quoted?.end === -1 && !isSample)
        throw badInput(
          `it is not well-formed CSV: a quotation mark on line ${line} is never closed. Close or remove it.`,
        );
      if (cut < at) cut = next(separator, at);
      const whole = quoted?.end === -1 ? undefined : quoted;
      end = whole?.end ?? Math.min(cut, lineEnd);
      const cell = whole?.cell ?? text.slice(at, end);
      if (cells[count] !== cell) cells[count] = cell;
      count++;
      for (; lineEnd < end; line++) lineEnd = next("\n", lineEnd + 1);
      at = end + 1;
    } while (end < lineEnd);
    rows.push({ line: first, cells: cells.slice(0, count) });
  }
  return rows;
}

/** The most common value; the greatest of those that tie. */
export function mostCommon(values: number[]): { value: number; count: number } {
  const tally = Array.from(
    groupBy(values, (value) => value),
    ([value, { length }]) => ({ value, count: length }),
  );
  return tally.sort((a, b) => b.count - a.count || b.value - a.value)[0] ?? { value: 0, count: 0 };
}

function separatorOf(text: string): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/^\s*#.*$/gm, "");
  const lines = sample.split("\n").filter((line) => line.trim()).length;
  const evenness = SEPARATORS.map((separator) => {
    if (!sample.includes(separator)) return 0;
    const widths = delimited(sample, separator, true).map(({ cells }) => cells.length);
    return mostCommon(widths.filter((width) => width > 1)).count / lines;
  });
  const best = Math.max(...evenness);
  return best >= 0.3 ? SEPARATORS[evenness.findIndex((share) => share >= 0.9 * best)] : " ";
}

// Fixed-width numbers that fill their columns run together, as in 1.8-999.9-999.9.
const RUN_TOGETHER = /^-?\d+(\.\d*)?(-\d*\.\d+)+$/;

const words = (line: string): string[] =>
  (line.match(/"[^"]*"|\S+/g) ?? []).flatMap((word) =>
    RUN_TOGETHER.test(word) ? word.split(/(?=-)/) : [word.replace(/^"(.*)"$/, "$1")],
  );

/** Cuts text into rows of cells, whatever separates them. */
export function splitRows(whole: string): Sheet {
  const unix = whole.replace(/\r+\n|\r/g, "\n");
  if (unix.includes("\0")) throw badInput("it is neither text nor a format that is read. Save it as CSV or NetCDF.");
  // Excel's own way to name the separator.
  const stated = /^"?sep=(.)"?.*/i.exec(unix);
  const text = stated ? unix.slice(stated[0].length) : unix;
  const separator = stated?.[1] ?? separatorOf(text);
  if (separator === " ") {
    return {
      separator,
      rows: text.split("\n").map((line, index) => ({ line: index + 1, cells: words(line), text: line })),
    };
  }
  return { separator, rows: delimited(text, separator, false) };
}
