import { kept } from "../../arrays.ts";
import type { Span } from "../../cf/time-text.ts";
import { badInput, listed, type Notice, TidegateError } from "../../errors.ts";
import { isMissingMark } from "./numbers.ts";
import { type PositionColumns, type PositionOptions, positionColumns } from "./positions.ts";
import { readTable, type TableFileOptions } from "./read-table.ts";
import type { Row } from "./rows.ts";
import type { Table } from "./table.ts";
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
    if (known.size > 100_000) known.clear();
    const key = used.length === 1 ? row.cells[used[0].index] : used.map(({ index }) => row.cells[index]).join("\0");
    return kept(known, key, () => spanOf(row, used[0]));
  };
}

/** A row that cannot be read keeps its place. What only the caller can settle is still an error. */
export async function readPointRows(bytes: Buffer, layout: PointLayout): Promise<PointRows> {
  const table = await readTable(bytes, { ...layout, keepsRows: true });
  const [positions, time] = [positionColumns(table, layout), timeColumns(table, layout)];
  if (time.spread.length > 0)
    throw badInput("it has a column for each month or year. Give each observation a row of its own.");
  const { rows } = table;
  const faults: PointRows["faults"] = new Map();
  const faultsOf = (row: number): Faults => kept(faults, row, (): Faults => ({}));
  const along = (fault: RowFault, read: (row: Row) => number): Float64Array =>
    Float64Array.from(rows, (row, i) => {
      try {
        if (row.fault) throw badInput(row.fault);
        return read(row);
      } catch (error) {
        if (!(error instanceof TidegateError) || /--date-order|--decimal-mark/.test(error.message)) throw error;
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
  // Some count downwards from 0, as heights. A lone negative among positives is a slip.
  const depths = stated?.some((metres) => metres > 0) ? stated : stated?.map(Math.abs);
  for (const [i, metres] of depths?.entries() ?? [])
    if (metres < 0) faultsOf(i).BAD_DEPTH = `line ${rows[i].line}: the depth ${metres} is above the surface.`;
  return {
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
}

export function requirePositions({ positions, table, lons, lats, faults }: PointRows): void {
  if (!positions) {
    const titles = listed(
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
