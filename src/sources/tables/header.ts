import { range } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { isDateLike, MONTH_NAMES, monthOfName } from "./date-words.ts";
import { holdsData, isComment, isHeaderOfPeriods, isUnitsRow, namesTimeOrPlace, nonEmptyCells } from "./row-kinds.ts";
import { mostCommon, type Row } from "./rows.ts";

/** The top of a table: its header and its row of units, if it has them, and where its data start. */
export interface TableHead {
  header?: Row;
  units?: Row;
  /** The index of the first row of data. */
  dataStart: number;
}

/** A run of consecutive rows of data, with the header above it. */
interface Candidate extends TableHead {
  /** The number of rows in the run that are about as wide as the table. */
  rowCount: number;
}

// A header is sought only within this many rows of the top.
const SEARCHED_ROWS = 500;

const isDataRow = (row: Row): boolean => holdsData(row) && !isHeaderOfPeriods(row);

/** Tells whether a later run of data is the real table, so that the earlier run was only part of a preamble. */
function isBetterCandidate(later: Candidate, earlier: Candidate): boolean {
  if (!later.header || later.rowCount <= earlier.rowCount) return false;
  if (earlier.header && namesTimeOrPlace(earlier.header) && !namesTimeOrPlace(later.header)) return false;
  // A preamble is short. After a longer run, the later run is the same table, interrupted by a faulty row.
  return earlier.rowCount < (earlier.header ? 3 : 20);
}

/** Finds the header, the row of units and the first row of data among a sheet's non-blank rows. */
export function findHead(rows: Row[]): TableHead {
  const topRows = rows.slice(0, SEARCHED_ROWS);
  const usualWidth = mostCommon(topRows.filter(holdsData).map((row) => nonEmptyCells(row).length)).value;
  const isWide = (row: Row): boolean =>
    nonEmptyCells(row).length >= Math.min(usualWidth, Math.max(2, 0.6 * usualWidth));
  const couldBeHeader = (row: Row | undefined): boolean => !!row && isWide(row) && !isDataRow(row);
  const isUnitsBelow = (header: Row, row: Row): boolean => {
    if (isUnitsRow(row) || !couldBeHeader(row)) return true;
    // Of two delimited rows of words with the same number of cells, the header is the row that names a time or place.
    const isDelimited = row.text === undefined;
    return (
      isDelimited && row.cells.length === header.cells.length && namesTimeOrPlace(header) && !namesTimeOrPlace(row)
    );
  };
  const headAbove = (dataStart: number): TableHead => {
    let index = dataStart - 1;
    while (index > 0 && isComment(topRows[index]) && !couldBeHeader(topRows[index])) index--;
    const lower = topRows[index];
    const upper = topRows[index - 1];
    if (couldBeHeader(upper) && isUnitsBelow(upper, lower)) return { header: upper, units: lower, dataStart };
    return couldBeHeader(lower) ? { header: lower, dataStart } : { dataStart };
  };

  const isData = topRows.map(isDataRow);
  let best: Candidate | undefined;
  for (let start = 0; start < topRows.length; start++) {
    const startsRun = isData[start] && !isData[start - 1];
    if (!startsRun) continue;
    const end = isData.indexOf(false, start);
    const rowCount = topRows.slice(start, end < 0 ? undefined : end).filter(isWide).length;
    const candidate = { ...headAbove(start), rowCount };
    if (!best || isBetterCandidate(candidate, best)) best = candidate;
  }
  if (!best)
    throw badInput("it holds no rows of numbers. A table has a header, then a row for each time or region.", {
      reason: "NOT_A_TABLE",
    });
  if (best.header) return best;
  // Without a header, narrow rows of numbers at the top are taken for a preamble.
  const { dataStart } = best;
  const firstWideRow = rows.findIndex((row, i) => i >= dataStart && isWide(row));
  return { dataStart: Math.max(dataStart, firstWideRow) };
}

/** Returns the cells of a header or a row of units, without a leading #. `columnCount` is the width of the data. */
export function headerCells(row: Row, columnCount: number): string[] {
  const cells = row.cells.map((cell, i) => (i === 0 ? cell.replace(/^#+\s*/, "") : cell));
  if (row.text === undefined) return cells;
  // In space-separated text, a title may hold single spaces if wider gaps set the titles apart.
  const words = cells.filter(Boolean);
  const phrases = row.text
    .replace(/^\s*#+/, "")
    .trim()
    .split(/\s{2,}/);
  return words.length !== columnCount && phrases.length === columnCount ? phrases : words;
}

/**
 * Supplies titles for a table without a header, if it has one of the simple shapes in which agencies publish series.
 */
function inferTitles(rows: Row[], columnCount: number): string[] {
  const holdsWholeNumbers = (index: number, min: number, max: number): boolean =>
    rows.every(({ cells }) => {
      const value = Number(cells[index]);
      return Number.isInteger(value) && value >= min && value <= max;
    });
  if (columnCount === 2 && rows.every(({ cells }) => isDateLike(cells[0]))) return ["date", "value"];
  if (holdsWholeNumbers(0, 1000, 2500)) {
    if (columnCount === 13) return ["year", ...MONTH_NAMES];
    if (columnCount === 3 && holdsWholeNumbers(1, 1, 12)) return ["year", "month", "value"];
    if (columnCount === 2) return ["year", "value"];
  }
  throw badInput(
    `it has no header above line ${rows[0].line}. Add a row that names the columns, such as year,month,value.`,
    { reason: "NOT_A_TABLE" },
  );
}

/** Returns the titles for rows of data that have `columnCount` cells, supplying those that the file leaves out. */
export function columnTitles(header: Row | undefined, rows: Row[], columnCount: number): string[] {
  let titles = header ? headerCells(header, columnCount) : inferTitles(rows, columnCount);
  // R's write.table numbers the rows in a first column that has no title.
  if (columnCount === titles.length + 1 && rows.every(({ cells }, i) => cells[0] === String(i + 1)))
    titles = ["", ...titles];
  // A table with a column for each month often has no title above its years.
  const startsWithTwelveMonths = titles.filter(Boolean).slice(0, 12).map(monthOfName).join() === range(12, 1).join();
  if (startsWithTwelveMonths) {
    if (columnCount === titles.length + 1) return ["year", ...titles];
    if (titles[0] === "" && titles[1]) return ["year", ...titles.slice(1)];
  }
  return titles;
}
