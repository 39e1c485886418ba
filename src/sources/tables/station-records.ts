import { badInput, type Notice, shortList } from "../../errors.ts";
import { isMissingMark } from "./numbers.ts";
import type { PositionColumns } from "./positions.ts";
import type { Table } from "./table.ts";
import type { TimeColumns } from "./time-columns.ts";

/** The table without the rows that lack a position or a time, which belong to no region and period. */
export function placedRows(
  table: Table,
  { lonOf, latOf }: PositionColumns,
  { used }: TimeColumns,
  problems: Notice[],
): Table {
  const lacking = new Set(
    table.rows.filter(
      (row) => Number.isNaN(lonOf(row) + latOf(row)) || (used.length > 0 && isMissingMark(row.cells[used[0].index])),
    ),
  );
  if (lacking.size === table.rows.length) throw badInput("none of its rows has both a position and a time.");
  if (lacking.size > 0) {
    problems.push({
      code: "ROWS_LEFT_OUT",
      message: `rows without a position or a time are left out: line ${shortList(
        Array.from(lacking, ({ line }) => String(line)),
        8,
      )}`,
    });
  }
  return { ...table, rows: table.rows.filter((row) => !lacking.has(row)) };
}
