import type { Notice } from "../errors.ts";

/** Replaces control characters, since names come from files and must not be able to send commands to the terminal. */
export const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, "\uFFFD");

const CLEAR_LINE = "\r\x1b[K";

export const printResult = (text: string): void => void process.stdout.write(`${printable(text)}\n`);

/** Prints to standard error, which keeps the text out of a result that is piped elsewhere. */
export const printNote = (text: string): void =>
  void process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ""}${printable(text)}\n`);

const MOST_WARNINGS = 20;

export function printWarnings(notices: Notice[]): void {
  for (const { code, message } of notices.slice(0, MOST_WARNINGS)) printNote(`warning (${code}): ${message}`);
  if (notices.length > MOST_WARNINGS) printNote(`…and ${notices.length - MOST_WARNINGS} more warnings.`);
}

/** Returns a function that shows progress once work has run for a while: in place on a terminal, or as occasional lines in a log. */
export function progress(): (what: string, done: number, total: number) => void {
  const { isTTY } = process.stderr;
  let due = Date.now() + (isTTY ? 500 : 2000);
  let isShown = false;
  return (what, done, total) => {
    if (Date.now() < due && !(isShown && done === total)) return;
    due = Date.now() + (isTTY ? 200 : 5000);
    isShown = true;
    const text = `${what}: ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
    process.stderr.write(isTTY ? `${CLEAR_LINE}${done === total ? "" : text}` : `${text}\n`);
  };
}

/** Returns the rows as text with their columns lined up. */
export function aligned(rows: string[][]): string {
  const widths = rows[0]?.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0)) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.replace(/\s+/g, " ").padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
