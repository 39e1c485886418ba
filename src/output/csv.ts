import { NUMBER_BYTES, writeNumber } from "./digits.ts";
import type { Cell, FlatTable } from "./result-table.ts";

const BATCH_CELLS = 8192;
const [COMMA, POINT, QUOTE, LINE_END] = Buffer.from(',."\n');
// The longest that a character is in UTF-8, or with its quote doubled.
const CHARACTER_BYTES = 3;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Negative numbers and years do not. */
const inert = (text: string): string =>
  /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-[\d.:TZ-]+$/.test(text) ? `'${text}` : text;

/** Copies text of plain ASCII that needs no quotes, and returns its end; -1 for any other. */
function copyPlain(text: string, bytes: Buffer, start: number, separator: number): number {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === separator) return -1;
    bytes[start + i] = code;
  }
  return start + text.length;
}

/** Lines are put together as bytes, which takes half the time that joining strings does. */
function lineWriter({
  separator = ",",
  hasDecimalComma = false,
  ownColumns = 0,
}: Partial<FlatTable["spelling"]> = {}): (rows: Cell[][]) => Buffer {
  const special = new RegExp(`["\\r\\n\\u{${separator.charCodeAt(0).toString(16)}}]`, "u");
  // Between spaces, an empty cell would vanish.
  const none = separator === " " ? "NA" : "";
  const quoted = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text || none);
  const [between, point] = [separator.charCodeAt(0), hasDecimalComma ? COMMA : POINT];
  return (rows) => {
    let room = 0;
    for (const row of rows)
      for (let i = 0; i < row.length; i++) {
        const cell = row[i];
        room += typeof cell === "string" ? NUMBER_BYTES + CHARACTER_BYTES * cell.length : NUMBER_BYTES;
      }
    const bytes = Buffer.allocUnsafe(room);
    let end = 0;
    for (const row of rows) {
      for (let column = 0; column < row.length; column++) {
        const cell = row[column];
        if (typeof cell === "string") {
          // No formula starts with a letter or a digit.
          const first = cell.charCodeAt(0);
          const isHarmless = column < ownColumns || (first >= 65 && first <= 122) || (first >= 48 && first <= 57);
          const text = isHarmless ? cell : inert(cell);
          const after = text ? copyPlain(text, bytes, end, between) : -1;
          end = after >= 0 ? after : end + bytes.write(quoted(text), end);
        } else end = cell === null ? copyPlain(none, bytes, end, -1) : writeNumber(cell, bytes, end, point);
        if (column === row.length - 1) bytes[end++] = LINE_END;
        else if (between < 128) bytes[end++] = between;
        else end += bytes.write(separator, end);
      }
    }
    return bytes.subarray(0, end);
  };
}

/** RFC 4180 with LF line ends, in pieces of whole lines. Numbers keep every digit; no value is an empty cell. */
export function* csvChunks({ columns, rows, spelling }: FlatTable): Generator<Buffer> {
  const linesOf = lineWriter(spelling);
  let batch: Cell[][] = [columns];
  for (const row of rows()) {
    if (batch.push(row) * columns.length < BATCH_CELLS) continue;
    yield linesOf(batch);
    batch = [];
  }
  if (batch.length > 0) yield linesOf(batch);
}
