import { firstWhere } from "../../arrays.ts";
import { badInput, type Notice, quote, TidegateError } from "../../errors.ts";
import { cellsOf, requireColumn } from "../../sources/tables/columns.ts";
import { detectDateOrder, readDate } from "../../sources/tables/dates.ts";
import { detectDecimalMark, isNumberLike, readNumber } from "../../sources/tables/numbers.ts";
import type { PointLayout, PointRows } from "../../sources/tables/point-rows.ts";
import { maskEvidentFillValues } from "../../sources/tables/value-columns.ts";
import { STANDARD } from "../../units/calendar.ts";
import { parseTime } from "../../units/time-text.ts";

/** Describes how to sort a table's rows into bins by one column, as R's cut does. */
export interface Binning {
  /** The title of the column, or "time" for the rows' times, however the table gives them. */
  column: string;
  /** The edges of the bins in rising order, as numbers or as times. */
  edges: string[];
  /** A label for each bin. The default is the bin's interval, such as "[0,50)". */
  labels?: string[];
  /** The edge of a bin that belongs to the bin. The default is LEFT. */
  closed?: "LEFT" | "RIGHT";
}

/** Converts cells with `read`. A missing or unreadable cell becomes NaN, but an ambiguous format is an error. */
function readCells(cells: string[], { missingValues }: PointLayout, read: (cell: string) => number): Float64Array {
  return Float64Array.from(cells, (cell) => {
    if (missingValues?.includes(cell)) return Number.NaN;
    try {
      return read(cell);
    } catch (error) {
      if (error instanceof TidegateError && error.reason !== "AMBIGUOUS_FORMAT") return Number.NaN;
      throw error;
    }
  });
}

/** Returns the value by which each row is binned, and says whether those values are times or plain numbers. */
function valuesToBin(
  rows: PointRows,
  { column: title, edges }: Binning,
  layout: PointLayout,
  warnings: Notice[],
): { values: ArrayLike<number>; areTimes: boolean } {
  if (title.toLowerCase() === "time" && rows.time.spanOf) return { values: rows.times, areTimes: true };
  const column = requireColumn(rows.table, title);
  const cells = cellsOf(rows.table, column);
  // An edge such as 2010 could be a number or a year, so the cells must be numbers too.
  const areNumbers = edges.every((edge) => isNumberLike(edge) || /^-?inf/i.test(edge)) && cells.some(isNumberLike);
  if (areNumbers) {
    const mark = layout.decimalMark ?? detectDecimalMark(cells);
    const values = readCells(cells, layout, (cell) => readNumber(cell, mark));
    if (!layout.missingValues?.length) warnings.push(...maskEvidentFillValues(column.title, [values]));
    return { values, areTimes: false };
  }
  // The table's main time column has been read already, together with its time of day and time zone.
  if (rows.time.columns[0] === column) return { values: rows.times, areTimes: true };
  const order = layout.dateOrder ?? detectDateOrder(cells);
  return { values: readCells(cells, layout, (cell) => readDate(cell, order).start), areTimes: true };
}

/**
 * Returns the label of each row's bin, or null for a row outside all bins. An edge that is a date means 00:00 that day.
 */
export function binRows(rows: PointRows, binning: Binning, layout: PointLayout, warnings: Notice[]): (string | null)[] {
  const { edges: edgeTexts, closed = "LEFT", column } = binning;
  const { values, areTimes } = valuesToBin(rows, binning, layout, warnings);
  const edges = edgeTexts.map((edge) =>
    areTimes ? parseTime(edge, STANDARD, "An edge").start : Number(edge.replace(/inf\w*/i, "Infinity")),
  );
  if (edges.length < 2 || edges.some((edge, i) => i > 0 && !(edge > edges[i - 1])))
    throw badInput(`The bins of ${quote(column)} need two or more edges, each above the one before.`);
  const interval = (lower: string, upper: string): string =>
    closed === "LEFT" ? `[${lower},${upper})` : `(${lower},${upper}]`;
  const labels = binning.labels ?? edgeTexts.slice(1).map((upper, i) => interval(edgeTexts[i], upper));
  if (labels.length !== edges.length - 1)
    throw badInput(
      `The ${edges.length} edges of ${quote(column)} need ${edges.length - 1} labels, not ${labels.length}.`,
    );
  return Array.from(values, (value) => {
    // No edge is above NaN, so a missing value falls beyond the last bin.
    const upperEdge = firstWhere(edges.length, (i) => (closed === "LEFT" ? edges[i] > value : edges[i] >= value));
    return labels[upperEdge - 1] ?? null;
  });
}
