import type { Cell, FlatTable } from "./result-table.ts";

const CHUNK_CHARACTERS = 1 << 16;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Negative numbers and years do not. */
function textCell(text: string): string {
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-[\d.:TZ-]+$/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** RFC 4180 with LF line ends, in pieces. Numbers keep every digit; no value is an empty cell. */
export function* csvChunks({ columns, rows }: FlatTable): Generator<string> {
  // Names and labels repeat down the table.
  const written = new Map<string, string>();
  const format = (cell: Cell): string => {
    if (typeof cell !== "string") return cell === null ? "" : `${cell}`;
    let text = written.get(cell);
    if (text === undefined) {
      text = textCell(cell);
      if (written.size < 100_000) written.set(cell, text);
    }
    return text;
  };
  let chunk = `${columns.map(format).join(",")}\n`;
  for (const row of rows()) {
    let line = format(row[0]);
    for (let i = 1; i < row.length; i++) line += `,${format(row[i])}`;
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
