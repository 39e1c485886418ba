import type { Cell, FlatTable } from "./result-table.ts";

const CHUNK_CHARACTERS = 1 << 16;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Negative numbers and years do not. */
const inert = (text: string): string =>
  /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-[\d.:TZ-]+$/.test(text) ? `'${text}` : text;

/** RFC 4180 with LF line ends, in pieces. Numbers keep every digit; no value is an empty cell. */
export function* csvChunks({ columns, rows, spelling }: FlatTable): Generator<string> {
  const { separator = ",", hasDecimalComma = false, ownColumns = 0 } = spelling ?? {};
  const special = new RegExp(`["\\r\\n\\u{${separator.charCodeAt(0).toString(16)}}]`, "u");
  // Between spaces, an empty cell would vanish.
  const none = separator === " " ? "NA" : "";
  const quoted = (text: string): string => (special.test(text) ? `"${text.replaceAll('"', '""')}"` : text || none);
  // Names and labels repeat down the table.
  const written = new Map<string, string>();
  const format = (cell: Cell, column: number): string => {
    if (typeof cell !== "string")
      return cell === null ? none : hasDecimalComma ? `${cell}`.replace(".", ",") : `${cell}`;
    if (column < ownColumns) return quoted(cell);
    let text = written.get(cell);
    if (text === undefined) {
      text = quoted(inert(cell));
      if (written.size < 100_000) written.set(cell, text);
    }
    return text;
  };
  let chunk = `${columns.map(format).join(separator)}\n`;
  // A cell is often the same as the one above it.
  const [above, texts]: [(Cell | undefined)[], string[]] = [[], []];
  for (const row of rows()) {
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (cell !== above[i]) {
        above[i] = cell;
        texts[i] = format(cell, i) + (i < row.length - 1 ? separator : "\n");
      }
      chunk += texts[i];
    }
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
