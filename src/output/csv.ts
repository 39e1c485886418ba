import { NUMBER_BYTES, writeNumber } from "./digits.ts";
import { escapeFormula, isFormula } from "./formulas.ts";
import type { Cell, CsvDialect, FlatTable } from "./result-table.ts";

const BATCH_CELLS = 8192;
const [COMMA, POINT, QUOTE, LINE_END] = Buffer.from(',."\n');
// One UTF-16 code unit takes at most this many bytes in UTF-8, and so does a doubled quote.
const MAX_CHARACTER_BYTES = 3;

/**
 * Copies text into `bytes` and returns the offset after it, if the text is printable ASCII that needs no quotes.
 * Returns -1 for any other text.
 */
function copyPlainAscii(text: string, bytes: Buffer, start: number, separator: number): number {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === separator) return -1;
    bytes[start + i] = code;
  }
  return start + text.length;
}

/**
 * Returns a function that encodes rows as lines. It writes bytes directly, which is twice as fast as joining strings.
 */
function createLineEncoder({
  separator = ",",
  hasDecimalComma = false,
  userColumns = 0,
  escapesUserColumns = false,
}: Partial<CsvDialect> = {}): (rows: Cell[][]) => Buffer {
  const needsQuotes = new RegExp(`["\\r\\n\\u{${separator.charCodeAt(0).toString(16)}}]`, "u");
  // With spaces as separators, an empty cell would vanish, so a missing value is written as NA.
  const missingText = separator === " " ? "NA" : "";
  const quoteIfNeeded = (text: string): string =>
    needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text || missingText;
  const separatorCode = separator.charCodeAt(0);
  const decimalMark = hasDecimalComma ? COMMA : POINT;
  return (rows) => {
    let maxBytes = 0;
    for (const row of rows)
      for (let i = 0; i < row.length; i++) {
        const cell = row[i];
        maxBytes += typeof cell === "string" ? NUMBER_BYTES + MAX_CHARACTER_BYTES * cell.length : NUMBER_BYTES;
      }
    const bytes = Buffer.allocUnsafe(maxBytes);
    let end = 0;
    for (const row of rows) {
      for (let column = 0; column < row.length; column++) {
        const cell = row[column];
        if (typeof cell === "string") {
          // No formula starts with a letter or a digit, so most cells skip the slower test for a formula.
          const firstCode = cell.charCodeAt(0);
          const isHarmless = (firstCode >= 65 && firstCode <= 122) || (firstCode >= 48 && firstCode <= 57);
          let text = cell;
          if (!isHarmless && column >= userColumns) text = escapeFormula(cell);
          else if (!isHarmless && escapesUserColumns && isFormula(cell)) text = `'${cell}`;
          const plainEnd = text ? copyPlainAscii(text, bytes, end, separatorCode) : -1;
          end = plainEnd >= 0 ? plainEnd : end + bytes.write(quoteIfNeeded(text), end);
        } else if (cell === null) end = copyPlainAscii(missingText, bytes, end, -1);
        else end = writeNumber(cell, bytes, end, decimalMark);
        if (column === row.length - 1) bytes[end++] = LINE_END;
        else if (separatorCode < 128) bytes[end++] = separatorCode;
        else end += bytes.write(separator, end);
      }
    }
    return bytes.subarray(0, end);
  };
}

/**
 * Yields a table as CSV (RFC 4180, but with LF line ends), in chunks of whole lines. Numbers keep every digit, and a
 * missing value is an empty cell.
 */
export function* csvChunks({ columns, rows, csvDialect }: FlatTable): Generator<Buffer> {
  const encodeLines = createLineEncoder(csvDialect);
  let batch: Cell[][] = [columns];
  for (const row of rows()) {
    if (batch.push(row) * columns.length < BATCH_CELLS) continue;
    yield encodeLines(batch);
    batch = [];
  }
  if (batch.length > 0) yield encodeLines(batch);
}
