import { filled, holdsData, isComment, isRule, isValue } from "./row-kinds.ts";
import type { Row } from "./rows.ts";

export interface StackedTable {
  /** The lines of text above its header. */
  caption: string;
  /** Of its header. */
  line: number;
  rows: Row[];
}

const textOf = (row: Row): string => filled(row).join(" ");

/**
 * The tables that lie one below another, each under a header that begins as `header` does.
 * A heading that only repeats the one before, as in files joined end to end, starts no new table.
 */
export function stackedTables(all: Row[], header: Row): StackedTable[] {
  const rows = all.filter((row) => !isRule(row));
  const names = filled(header);
  const starts: { at: number; heading: Row[]; top: Row }[] = [];
  let heading: Row[] = [];
  for (const [i, row] of rows.entries()) {
    if (!holdsData(row)) {
      heading.push(row);
      continue;
    }
    if (heading.length === 0) continue;
    const isHeader = (cells: string[]): boolean =>
      cells[0] === names[0] && (cells.length === names.length || (cells.length > 1 && isValue(filled(row)[0])));
    const top = heading.findLast((line) => isHeader(filled(line)));
    const known = starts.at(-1)?.heading.map(textOf);
    if (top && !(known && heading.every((line) => isComment(line) || known.includes(textOf(line)))))
      starts.push({ at: i - heading.length, heading, top });
    heading = [];
  }
  return starts.map(({ at, heading, top }, i) => ({
    caption: heading.slice(0, heading.indexOf(top)).slice(-2).map(textOf).join(" "),
    line: top.line,
    rows: rows.slice(at, starts[i + 1]?.at),
  }));
}
