import type { Cell, FlatTable } from "./result-table.ts";

const BATCH_CELLS = 8192;
const [COMMA, POINT, QUOTE, BRACKET, LINE_END] = Buffer.from(',."]\n');
// The longest that a double prints, or that a character is in UTF-8 or with its quote doubled.
const [NUMBER_BYTES, CHARACTER_BYTES] = [32, 3];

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
    const numbers: number[] = [];
    let room = 0;
    for (const row of rows) {
      for (const cell of row) {
        room += NUMBER_BYTES;
        if (typeof cell === "string") room += CHARACTER_BYTES * cell.length;
        else if (Number.isFinite(cell)) numbers.push(cell as number);
      }
    }
    // V8 prints a list of numbers over twice as fast as it prints them one by one.
    const [digits, bytes] = [Buffer.from(JSON.stringify(numbers), "latin1"), Buffer.allocUnsafe(room)];
    let [next, end] = [1, 0];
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
        } else if (Number.isFinite(cell)) {
          for (let code = digits[next++]; code !== COMMA && code !== BRACKET; code = digits[next++])
            bytes[end++] = code === POINT ? point : code;
        } else end = copyPlain(cell === null ? none : String(cell), bytes, end, -1);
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
