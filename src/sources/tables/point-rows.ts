import { getOrCreate } from "../../arrays.ts";
import { badInput, type Notice, shortList, TidegateError } from "../../errors.ts";
import type { Span } from "../../units/time-text.ts";
import { isMissingMark } from "./numbers.ts";
import { type PositionColumns, type PositionOptions, positionColumns } from "./positions.ts";
import { readTable, type TableFileOptions } from "./read-table.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";
import { type TimeColumns, type TimeOptions, timeColumns } from "./time-columns.ts";
import type { NumberOptions } from "./value-columns.ts";

export type PointLayout = TableFileOptions & PositionOptions & TimeOptions & NumberOptions;

export type RowFault = "BAD_ROW" | "BAD_POSITION" | "BAD_TIME" | "BAD_DEPTH";

type Faults = Partial<Record<RowFault, string>>;

/** A table whose every row is a point. The lists run along its rows, with NaN for what a row lacks. */
export interface PointRows {
  table: Table;
  positions?: PositionColumns;
  time: TimeColumns;
  lons: Float64Array;
  lats: Float64Array;
  times: Float64Array;
  depths?: Float64Array;
  /** The longest that a row's time lasts: a day, for a date. */
  vagueness: number;
  /** By row, for those that have any. */
  faults: Map<number, Faults>;
  problems: Notice[];
}

/** Rows share their dates far more often than not. */
function timeReader({ used, spanOf }: TimeColumns): (row: Row) => Span | undefined {
  const known = new Map<string, Span>();
  return (row) => {
    if (!spanOf || isMissingMark(row.cells[used[0].index])) return undefined;
    const key = used.length === 1 ? row.cells[used[0].index] : used.map(({ index }) => row.cells[index]).join("\0");
    // Where they do not, remembering more only makes garbage.
    if (known.size >= 30_000) return known.get(key) ?? spanOf(row, used[0]);
    return getOrCreate(known, key, () => spanOf(row, used[0]));
  };
}

/** Some count downwards from 0, as heights. A lone negative among positives is a slip, and stays. */
export const asDepths = (stated: Float64Array): Float64Array =>
  stated.some((metres) => metres > 0) ? stated : stated.map(Math.abs);

/** A table with a column for each month or year, as one with a row for each and a column of values. */
function lengthened(table: Table, { spread, spanOf, used, problems }: TimeColumns): [Table, TimeColumns] {
  const others = table.columns.filter((column) => !spread.includes(column));
  const sources = new Map<Row, [Row, Column]>();
  for (const row of table.rows) {
    for (const column of spread) {
      const cells = [...others, column].map(({ index }) => row.cells[index]);
      sources.set({ line: row.line, fault: row.fault, cells: [...cells, column.title] }, [row, column]);
    }
  }
  const columns = [...others, { title: "value" }, { title: "period" }].map((column, index) => ({ ...column, index }));
  return [
    { ...table, columns, rows: [...sources.keys()], unitCells: undefined },
    {
      used: [columns[columns.length - 1], ...used.map((column) => columns[others.indexOf(column)])],
      spread: [],
      spanOf: spanOf && ((row) => spanOf(...(sources.get(row) as [Row, Column]))),
      problems,
    },
  ];
}

/**
 * A row that cannot be read keeps its place. What only the caller can settle is still an error.
 * Measurements need not come back as they were, so they may have a column for each month or year.
 */
export async function readPointRows(bytes: Buffer, layout: PointLayout, areMeasurements = false): Promise<PointRows> {
  const saved = await readTable(bytes, { ...layout, keepsRows: true });
  const stamps = timeColumns(saved, layout, true);
  if (stamps.spread.length > 0 && !areMeasurements)
    throw badInput("it has a column for each month or year. Give each observation a row of its own.");
  const [table, time] = stamps.spread.length > 0 ? lengthened(saved, stamps) : [saved, stamps];
  const positions = positionColumns(table, layout);
  const { rows } = table;
  const faults: PointRows["faults"] = new Map();
  const faultsOf = (row: number): Faults => getOrCreate(faults, row, (): Faults => ({}));
  const along = (fault: RowFault, read: (row: Row) => number): Float64Array =>
    new Float64Array(rows.length).map((_, i) => {
      const row = rows[i];
      try {
        if (row.fault) throw badInput(row.fault);
        return read(row);
      } catch (error) {
        if (!(error instanceof TidegateError) || error.reason === "AMBIGUOUS_FORMAT") throw error;
        faultsOf(i)[row.fault ? "BAD_ROW" : fault] ??= error.message;
        return Number.NaN;
      }
    });
  const spanOf = timeReader(time);
  let vagueness = 0;
  const times = along("BAD_TIME", (row) => {
    const span = spanOf(row);
    if (span) vagueness = Math.max(vagueness, span.end - span.start);
    return span?.start ?? Number.NaN;
  });
  const [lons, lats] = [positions?.lonOf, positions?.latOf].map((read) =>
    along("BAD_POSITION", read ?? (() => Number.NaN)),
  );
  const stated = positions?.depth && along("BAD_DEPTH", positions.depthOf);
  const depths = stated && asDepths(stated);
  for (const [i, metres] of depths?.entries() ?? [])
    if (metres < 0) faultsOf(i).BAD_DEPTH = `line ${rows[i].line}: the depth ${metres} is above the surface.`;
  const rowsRead = {
    table,
    positions,
    time,
    lons,
    lats,
    times,
    depths,
    vagueness,
    faults,
    problems: [...table.problems, ...time.problems],
  };
  if (!areMeasurements) requirePositions(rowsRead);
  return rowsRead;
}

export function requirePositions({ positions, table, lons, lats, faults }: PointRows): void {
  if (!positions) {
    const titles = shortList(
      table.columns.map(({ title }) => title),
      30,
    );
    throw badInput(
      `it has no columns of longitude and latitude, only ${titles}. Name them with lonColumn and latColumn (--lon-column, --lat-column).`,
    );
  }
  if (lons.every((lon, i) => Number.isNaN(lon + lats[i])))
    throw badInput(`none of its rows has a position. ${Object.values(faults.get(0) ?? {})[0] ?? ""}`.trim());
}
