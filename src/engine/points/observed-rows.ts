import { firstWhere, groupBy, range } from "../../arrays.ts";
import { badInput, type Notice, quote, shortList } from "../../errors.ts";
import { checkPosition } from "../../geometry/normalize.ts";
import {
  cellsOf,
  columnCalled,
  columnName,
  columnUnits,
  loosely,
  requireColumn,
} from "../../sources/tables/columns.ts";
import { type PointLayout, type PointRows, requirePositions } from "../../sources/tables/point-rows.ts";
import type { Column } from "../../sources/tables/table.ts";
import { blankEvidentFills, numberReader, valueColumns } from "../../sources/tables/value-columns.ts";
import { parseDuration } from "../../units/time-text.ts";
import type { Depth } from "../reading/depth.ts";
import type { Variable } from "../variables/variable.ts";
import type { Observed } from "./compare.ts";
import { ignoresDepths, pointsOfRows, rowWarnings } from "./match.ts";
import type { SampleOptions } from "./sample.ts";

export interface ObservedLayout extends Pick<SampleOptions, "inTime" | "offset"> {
  layout?: PointLayout;
  depth?: Depth;
  /** Of the measurements. */
  column?: string;
  units?: string;
  stationColumn?: string;
  /** Longitude and latitude, for a file from one place that does not say where. */
  position?: number[];
  /** A table that has the positions, by station and perhaps time. */
  positions?: PointRows;
  /** How far in time a position may lie from its measurement. */
  within?: string;
}

const STATION_NAMES = "station stationid stationname site siteid buoy platform tag tagid individual id name".split(" ");

export const stationColumnOf = ({ table }: PointRows, title: string | undefined): Column | undefined =>
  title === undefined ? columnCalled(table, STATION_NAMES) : requireColumn(table, title);

/** Each measurement's key: from its own column, or else the one cell of the positions that its file's name holds. */
function keysOf(
  rows: PointRows,
  positions: PointRows,
  fileName: string,
  title: string | undefined,
): { theirs: string[]; ours: string[] } {
  const own =
    title === undefined || rows.table.columns.some((column) => loosely(column.title) === loosely(title))
      ? stationColumnOf(rows, title)
      : undefined;
  const { table } = positions;
  if (own) {
    const column =
      table.columns.find((other) => loosely(other.title) === loosely(own.title)) ??
      stationColumnOf(positions, undefined);
    if (!column)
      throw badInput(`the positions have no column ${quote(own.title)} to join it by. Give both files that column.`);
    return { theirs: cellsOf(table, column), ours: cellsOf(rows.table, own) };
  }
  const words = new Set(fileName.toLowerCase().split(/[^\p{L}\d]+/u));
  const named =
    title === undefined
      ? STATION_NAMES.flatMap((name) => columnCalled(table, [name]) ?? [])
      : [requireColumn(table, title)];
  for (const theirs of named.map((column) => cellsOf(table, column))) {
    const keys = [...new Set(theirs)].filter((key) => words.has(key.toLowerCase()));
    if (keys.length === 1) return { theirs, ours: rows.table.rows.map(() => keys[0]) };
  }
  if (named.length === 0) return { theirs: table.rows.map(() => ""), ours: rows.table.rows.map(() => "") };
  throw badInput(
    "it has no column of stations, and its name holds none of those of the positions. Name the column with stationColumn (--station-column).",
  );
}

/** Gives each row the position of its key that is nearest in time. */
function joined(
  rows: PointRows,
  positions: PointRows,
  fileName: string,
  { stationColumn, within = "1h" }: ObservedLayout,
): { placed: PointRows; keys: string[] } {
  const { theirs, ours } = keysOf(rows, positions, fileName, stationColumn);
  const [{ lons, lats, times }, isTimed, reach] = [positions, !!positions.time.spanOf, parseDuration(within, "within")];
  const fixes = range(theirs.length).filter((i) => !Number.isNaN(lons[i] + lats[i] + (isTimed ? times[i] : 0)));
  const byKey = groupBy(
    fixes.sort((a, b) => times[a] - times[b]),
    (i) => theirs[i].toLowerCase(),
  );
  const moved = isTimed
    ? undefined
    : [...byKey.values()].find((own) => own.some((i) => lons[i] !== lons[own[0]] || lats[i] !== lats[own[0]]));
  if (moved)
    throw badInput(`the positions have several places for ${quote(theirs[moved[0]])}, and no times to choose by.`);
  const found = ours.map((key, row) => {
    const own = byKey.get(key.toLowerCase()) ?? [];
    if (!isTimed) return own[0];
    const apart = (i: number): number => Math.abs(times[i] - rows.times[row]);
    const next = firstWhere(own.length, (i) => times[own[i]] >= rows.times[row]);
    return [own[next - 1], own[next]].filter((i) => apart(i) <= reach).sort((a, b) => apart(a) - apart(b))[0];
  });
  const pick = (values: Float64Array): Float64Array => Float64Array.from(found, (i) => values[i]);
  return {
    placed: {
      ...rows,
      lons: pick(lons),
      lats: pick(lats),
      depths: rows.depths ?? (positions.depths && pick(positions.depths)),
    },
    keys: ours,
  };
}

function valueColumnOf(
  { table, time, positions }: PointRows,
  taken: (Column | undefined)[],
  { info }: Variable,
  title: string | undefined,
): Column {
  if (title !== undefined) return requireColumn(table, title);
  const others = [...time.used, ...taken, positions?.lon, positions?.lat, positions?.depth, positions?.parts].flatMap(
    (column) => column ?? [],
  );
  const numeric = valueColumns(table, others, [], {}).map(({ columns }) => columns[0]);
  const alike = numeric.filter((column) => [loosely(info.name), "value"].includes(loosely(columnName(column))));
  const [chosen] = [alike, numeric].find(({ length }) => length === 1) ?? [];
  if (chosen) return chosen;
  throw badInput(
    `it is not clear which column to compare with ${info.name}. Give one of ${shortList(
      numeric.map((column) => quote(column.title)),
      30,
    )} as column (--column).`,
  );
}

/** The observations in a table. Rows that cannot be placed stay, without a position. */
export function observedInRows(
  rows: PointRows,
  fileName: string,
  variable: Variable,
  options: ObservedLayout,
): Observed {
  const { layout = {}, position, positions } = options;
  if (position && positions) throw badInput("give either one position or a table of them, not both.");
  const join = positions && joined(rows, positions, fileName, options);
  if (position?.length !== 2 && position) throw badInput("a position is two numbers: longitude, then latitude.");
  if (position) checkPosition(position[0], position[1]);
  else if (!join) requirePositions(rows);
  const placed =
    join?.placed ??
    (position ? { ...rows, lons: rows.lons.map(() => position[0]), lats: rows.lats.map(() => position[1]) } : rows);
  const station = stationColumnOf(rows, join ? undefined : options.stationColumn);
  const column = valueColumnOf(rows, [station], variable, options.column);
  const points = pointsOfRows(placed, variable, ignoresDepths(options));
  const usable = range(points.lons.length).filter((row) => !points.faultOf(row));
  const values = points.lons.map(() => Number.NaN);
  const read = numberReader({ ...rows.table, rows: usable.map((row) => rows.table.rows[row]) }, layout)(column);
  for (const [i, row] of usable.entries()) values[row] = read[i];
  const warnings: Notice[] = [
    ...rows.problems,
    ...(layout.missingValues?.length ? [] : blankEvidentFills(column.title, [values])),
    ...rowWarnings({ ...rows, depths: placed.depths }, variable, options),
  ];
  if (usable.length < values.length)
    warnings.push({
      code: "ROWS_LEFT_OUT",
      message: `${values.length - usable.length} of the ${values.length} rows lack a position, time or depth that can be read, and are not scored.`,
    });
  const names = join?.keys ?? (station && cellsOf(rows.table, station));
  // A column that differs in every row numbers the rows, not stations.
  const isStations =
    names?.some(Boolean) && (new Set(names).size < names.length || !/^id$/i.test(station?.title ?? ""));
  return {
    ...points,
    values,
    stations: isStations ? names : undefined,
    units: options.units ?? columnUnits(column),
    warnings,
  };
}
