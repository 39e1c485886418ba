import { holdsData, isComment, isValue, nonEmptyCells } from "./row-kinds.ts";
import type { Row } from "./rows.ts";

/** One of several tables that lie one below another in a sheet. */
export interface StackedTable {
  /** The last two lines of text above the table's header. */
  caption: string;
  headerLine: number;
  /** All the table's rows, starting with its caption and header. */
  rows: Row[];
}

const rowText = (row: Row): string => nonEmptyCells(row).join(" ");

/**
 * Divides a sheet's non-blank rows into the tables that lie one below another. Each table has a header with the same
 * first title as `header`. A caption and header that only repeat the previous ones, as in files that were joined end
 * to end, do not start a new table.
 */
export function splitStackedTables(rows: Row[], header: Row): StackedTable[] {
  const titles = nonEmptyCells(header);
  const starts: { index: number; textRows: Row[]; headerRow: Row }[] = [];
  // These are the rows without data since the last row of data.
  let textRows: Row[] = [];
  for (const [i, row] of rows.entries()) {
    if (!holdsData(row)) {
      textRows.push(row);
      continue;
    }
    if (textRows.length === 0) continue;
    const headerRow = textRows.findLast((candidate) => {
      const cells = nonEmptyCells(candidate);
      if (cells[0] !== titles[0]) return false;
      // A header with another number of columns counts only if the data below it start with a value, such as a year.
      return cells.length === titles.length || (cells.length > 1 && isValue(nonEmptyCells(row)[0]));
    });
    const previousText = starts.at(-1)?.textRows.map(rowText);
    const isRepeat = previousText && textRows.every((line) => isComment(line) || previousText.includes(rowText(line)));
    if (headerRow && !isRepeat) starts.push({ index: i - textRows.length, textRows, headerRow });
    textRows = [];
  }
  return starts.map(({ index, textRows, headerRow }, i) => ({
    caption: textRows.slice(0, textRows.indexOf(headerRow)).slice(-2).map(rowText).join(" "),
    headerLine: headerRow.line,
    rows: rows.slice(index, starts[i + 1]?.index),
  }));
}
