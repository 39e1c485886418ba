import { firstWhere } from "../../arrays.ts";
import { badInput, type Notice, quote, TidegateError } from "../../errors.ts";
import { cellsOf, requireColumn } from "../../sources/tables/columns.ts";
import { provenOrder, readDate } from "../../sources/tables/dates.ts";
import { isNumberLike, provenMark, readNumber } from "../../sources/tables/numbers.ts";
import type { PointLayout, PointRows } from "../../sources/tables/point-rows.ts";
import { blankEvidentFills } from "../../sources/tables/value-columns.ts";
import { STANDARD } from "../../units/calendar.ts";
import { parseTime } from "../../units/time-text.ts";

export interface Binning {
  /** A column, or "time" for the rows' own time. */
  column: string;
  /** Rising numbers, or times. */
  edges: string[];
  labels?: string[];
  closed?: "LEFT" | "RIGHT";
}

function orNaN(read: () => number): number {
  try {
    return read();
  } catch (error) {
    if (error instanceof TidegateError && error.reason !== "AMBIGUOUS_FORMAT") return Number.NaN;
    throw error;
  }
}

function valuesOf(
  rows: PointRows,
  { column: title, edges }: Binning,
  layout: PointLayout,
  warnings: Notice[],
): { values: ArrayLike<number>; isTime: boolean } {
  if (title.toLowerCase() === "time" && rows.time.spanOf) return { values: rows.times, isTime: true };
  const column = requireColumn(rows.table, title);
  const cells = cellsOf(rows.table, column);
  const isTime = !edges.every((edge) => isNumberLike(edge) || /^-?inf/i.test(edge)) || !cells.some(isNumberLike);
  if (isTime && rows.time.used[0] === column) return { values: rows.times, isTime };
  const [order, mark] = isTime
    ? [layout.dateOrder ?? provenOrder(cells)]
    : [undefined, layout.decimalMark ?? provenMark(cells)];
  const read = (cell: string): number =>
    layout.missingValues?.includes(cell) ? Number.NaN : isTime ? readDate(cell, order).start : readNumber(cell, mark);
  const values = Float64Array.from(cells, (cell) => orNaN(() => read(cell)));
  if (!isTime && !layout.missingValues?.length) warnings.push(...blankEvidentFills(column.title, [values]));
  return { values, isTime };
}

/** Each row's bin; null outside them all. A date as an edge is its midnight. */
export function binsOf(rows: PointRows, binning: Binning, layout: PointLayout, warnings: Notice[]): (string | null)[] {
  const { edges: texts, closed = "LEFT", column } = binning;
  const { values, isTime } = valuesOf(rows, binning, layout, warnings);
  const edges = texts.map((edge) =>
    isTime ? parseTime(edge, STANDARD, "An edge").start : Number(edge.replace(/inf\w*/i, "Infinity")),
  );
  if (edges.length < 2 || edges.some((edge, i) => i > 0 && !(edge > edges[i - 1])))
    throw badInput(`The bins of ${quote(column)} need two or more edges, each above the one before.`);
  const labels =
    binning.labels ??
    texts.slice(1).map((edge, i) => (closed === "LEFT" ? `[${texts[i]},${edge})` : `(${texts[i]},${edge}]`));
  if (labels.length !== edges.length - 1)
    throw badInput(
      `The ${edges.length} edges of ${quote(column)} need ${edges.length - 1} labels, not ${labels.length}.`,
    );
  return Array.from(
    values,
    (value) =>
      labels[firstWhere(edges.length, (i) => (closed === "LEFT" ? edges[i] > value : edges[i] >= value)) - 1] ?? null,
  );
}
