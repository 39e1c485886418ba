import { groupBy } from "../../arrays.ts";
import { badInput } from "../../errors.ts";

export interface Row {
  /** The line on which the row starts, counted from 1 as in an editor. */
  line: number;
  cells: string[];
  /** The whole line. Only rows of space-separated text have it. */
  text?: string;
  /** The cells exactly as the file has them. Only a row in which a cell has been changed has them. */
  originalCells?: string[];
  /** A message that says why the row cannot be read, such as that it has more cells than the header. */
  fault?: string;
}

/** All the rows of a text file or a worksheet, including any captions, comments and footers. */
export interface Sheet {
  rows: Row[];
  /** The character between cells. A space stands for any run of spaces. */
  separator: string;
}

// The earlier separator wins a tie. The comma is last because decimal commas split lines as evenly as a separator does.
const SEPARATORS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 64_000;
const NEVER_CLOSED = -1;

/**
 * Reads the quoted cell at `start`, and returns its content and the position of the separator or line end after it.
 * That position is `NEVER_CLOSED` if the closing quote is absent. Returns undefined if the cell is not quoted, or if
 * its quotes are part of its text, as in: "Big" Bank.
 */
function readQuotedCell(text: string, start: number, separator: string): { cell: string; end: number } | undefined {
  let open = start;
  while (text[open] === " ") open++;
  if (text[open] !== '"') return undefined;
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  const cell = text.slice(open + 1, Math.max(close, 0));
  // Tab-separated text is often written without quoting, so a quote there may be an ordinary character. That is
  // assumed if the quote never closes, or if the cell would hold both a tab and a line break.
  if (separator === "\t" && (close < 0 || (cell.includes("\n") && cell.includes("\t")))) return undefined;
  if (close < 0) return { cell: "", end: NEVER_CLOSED };
  let end = close + 1;
  while (text[end] === " ") end++;
  if (end < text.length && text[end] !== separator && text[end] !== "\n") return undefined;
  return { cell: cell.replaceAll('""', '"'), end };
}

/**
 * Splits CSV or similar text into rows. Spaces around a quoted cell are dropped, and all other spaces are kept. An
 * unclosed quote is an error unless `isSample` is set, because a sample of a file may end inside a quoted cell.
 */
function splitDelimited(text: string, separator: string, isSample: boolean): Row[] {
  const rows: Row[] = [];
  const findOrEnd = (character: string, from: number): number => {
    const found = text.indexOf(character, from);
    return found < 0 ? text.length : found;
  };
  // This buffer is reused for each row. A cell that repeats the cell above it shares that string, which saves memory.
  const cells: string[] = [];
  let position = 0;
  let nextSeparator = -1;
  for (let line = 1; position <= text.length; line++) {
    const firstLine = line;
    let cellCount = 0;
    let lineEnd = findOrEnd("\n", position);
    let cellEnd: number;
    do {
      let quoted = readQuotedCell(text, position, separator);
      if (quoted?.end === NEVER_CLOSED) {
        if (!isSample)
          throw badInput(
            `it is not well-formed CSV: a quotation mark on line ${line} is never closed. Close or remove it.`,
          );
        quoted = undefined;
      }
      if (nextSeparator < position) nextSeparator = findOrEnd(separator, position);
      cellEnd = quoted?.end ?? Math.min(nextSeparator, lineEnd);
      const cell = quoted?.cell ?? text.slice(position, cellEnd);
      if (cells[cellCount] !== cell) cells[cellCount] = cell;
      cellCount++;
      // A quoted cell may run over several lines.
      for (; lineEnd < cellEnd; line++) lineEnd = findOrEnd("\n", lineEnd + 1);
      position = cellEnd + 1;
    } while (cellEnd < lineEnd);
    rows.push({ line: firstLine, cells: cells.slice(0, cellCount) });
  }
  return rows;
}

/** Returns the most common value and its count. The greater value wins a tie, and an empty list gives zeros. */
export function mostCommon(values: number[]): { value: number; count: number } {
  const counts = Array.from(
    groupBy(values, (value) => value),
    ([value, { length }]) => ({ value, count: length }),
  );
  return counts.sort((a, b) => b.count - a.count || b.value - a.value)[0] ?? { value: 0, count: 0 };
}

/** Chooses the separator that splits the most lines into the same number of cells, or a space if none does so well. */
function detectSeparator(text: string): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/^\s*#.*$/gm, "");
  const lineCount = sample.split("\n").filter((line) => line.trim()).length;
  const scores = SEPARATORS.map((separator) => {
    if (!sample.includes(separator)) return 0;
    const cellCounts = splitDelimited(sample, separator, true).map(({ cells }) => cells.length);
    return mostCommon(cellCounts.filter((count) => count > 1)).count / lineCount;
  });
  const best = Math.max(...scores);
  // A score within a tenth of the best counts as a tie.
  return best >= 0.3 ? SEPARATORS[scores.findIndex((score) => score >= 0.9 * best)] : " ";
}

// Fixed-width numbers that fill their columns run together, as in 1.8-999.9-999.9.
const NUMBERS_RUN_TOGETHER = /^-?\d+(\.\d*)?(-\d*\.\d+)+$/;

const splitAtSpaces = (line: string): string[] =>
  (line.match(/"[^"]*"|\S+/g) ?? []).flatMap((word) =>
    NUMBERS_RUN_TOGETHER.test(word) ? word.split(/(?=-)/) : [word.replace(/^"(.*)"$/, "$1")],
  );

/** Detects the separator of a text, and splits the text into rows of cells. */
export function splitRows(fileText: string): Sheet {
  const normalized = fileText.replace(/\r+\n|\r/g, "\n");
  if (normalized.includes("\0"))
    throw badInput("it is neither text nor a format that is read. Save it as CSV or NetCDF.");
  // Excel lets a file name its separator in a first line such as "sep=;".
  const sepLine = /^"?sep=(.)"?.*/i.exec(normalized);
  const text = sepLine ? normalized.slice(sepLine[0].length) : normalized;
  const separator = sepLine?.[1] ?? detectSeparator(text);
  if (separator !== " ") return { separator, rows: splitDelimited(text, separator, false) };
  const rows = text.split("\n").map((line, index) => ({ line: index + 1, cells: splitAtSpaces(line), text: line }));
  return { separator, rows };
}
