import { range } from "../../arrays.ts";
import { badInput, type Notice, quote, shortList } from "../../errors.ts";
import { checkPosition } from "../../geometry/normalize.ts";
import {
  cellsOf,
  columnName,
  columnUnits,
  findColumnByName,
  looseName,
  requireColumn,
} from "../../sources/tables/columns.ts";
import { type PointLayout, type PointRows, requirePositions } from "../../sources/tables/point-rows.ts";
import type { Column, Table } from "../../sources/tables/table.ts";
import { findValueColumns, maskEvidentFillValues, numberReader } from "../../sources/tables/value-columns.ts";
import { parseDuration } from "../../units/time-text.ts";
import type { Depth } from "../reading/depth.ts";
import type { Variable } from "../variables/variable.ts";
import type { ObservationSet } from "./compare.ts";
import { type JoinKeys, joinPositions } from "./join-positions.ts";
import { overridesRowDepths, rowsToPoints, rowWarnings } from "./match.ts";
import type { SampleOptions } from "./sample.ts";

/** Describes how to read observations from a table. */
export interface ObservationLayout extends Pick<SampleOptions, "inTime" | "offset"> {
  layout?: PointLayout;
  depth?: Depth;
  /** The title of the column of measured values. */
  column?: string;
  units?: string;
  stationColumn?: string;
  /** The longitude and latitude of all the rows, for a file from one place that does not state its position. */
  position?: number[];
  /** A separate table that has the positions, by station and perhaps by time. */
  positions?: PointRows;
  /** How far in time a row of `positions` may lie from its measurement, as a duration such as 1h. */
  within?: string;
}

const STATION_COLUMN_NAMES = [
  "station",
  "stationid",
  "stationname",
  "site",
  "siteid",
  "buoy",
  "platform",
  "tag",
  "tagid",
  "individual",
  "id",
  "name",
];

/** Returns the column with this title. Without a title, returns a column with a usual name for stations, if there is one. */
export const findStationColumn = ({ table }: PointRows, title: string | undefined): Column | undefined =>
  title === undefined ? findColumnByName(table, STATION_COLUMN_NAMES) : requireColumn(table, title);

const columnWithTitle = ({ columns }: Table, title: string): Column | undefined =>
  columns.find((column) => looseName(column.title) === looseName(title));

/** Finds the keys for measurements that have no station column. The name of their file must contain exactly one station. */
function joinKeysFromFileName(measurements: Table, positions: Table, fileName: string, title?: string): JoinKeys {
  const repeatForRows = ({ rows }: Table, key: string): string[] => rows.map(() => key);
  const stationColumns =
    title === undefined
      ? STATION_COLUMN_NAMES.flatMap((name) => findColumnByName(positions, [name]) ?? [])
      : [requireColumn(positions, title)];
  // If neither table names any station, both describe the same one.
  if (stationColumns.length === 0)
    return { ofPositions: repeatForRows(positions, ""), ofMeasurements: repeatForRows(measurements, "") };
  const wordsOfFileName = new Set(fileName.toLowerCase().split(/[^\p{L}\d]+/u));
  for (const column of stationColumns) {
    const ofPositions = cellsOf(positions, column);
    const matches = [...new Set(ofPositions)].filter((key) => wordsOfFileName.has(key.toLowerCase()));
    if (matches.length === 1) return { ofPositions, ofMeasurements: repeatForRows(measurements, matches[0]) };
  }
  throw badInput(
    "it has no column of stations, and its name holds none of those of the positions. Name the column with stationColumn (--station-column).",
  );
}

/** Finds the keys by which measurements are joined to positions. `title` is the station column, if the caller named one. */
function findJoinKeys(measurements: PointRows, positions: PointRows, fileName: string, title?: string): JoinKeys {
  // The column that the caller named may exist only in the table of positions.
  const mayHaveColumn = title === undefined || columnWithTitle(measurements.table, title);
  const column = mayHaveColumn ? findStationColumn(measurements, title) : undefined;
  if (!column) return joinKeysFromFileName(measurements.table, positions.table, fileName, title);
  const counterpart = columnWithTitle(positions.table, column.title) ?? findStationColumn(positions, undefined);
  if (!counterpart)
    throw badInput(`the positions have no column ${quote(column.title)} to join it by. Give both files that column.`);
  return { ofPositions: cellsOf(positions.table, counterpart), ofMeasurements: cellsOf(measurements.table, column) };
}

/**
 * Gives the rows their positions, from a table of positions, from one fixed position, or from their own columns. After
 * a join with a table of positions, `stationNames` has the key of each row.
 */
function locateRows(
  rows: PointRows,
  fileName: string,
  { position, positions, stationColumn, within = "1h" }: ObservationLayout,
): { locatedRows: PointRows; stationNames?: string[] } {
  if (position && positions) throw badInput("give either one position or a table of them, not both.");
  if (positions) {
    const keys = findJoinKeys(rows, positions, fileName, stationColumn);
    const locatedRows = joinPositions(rows, positions, keys, parseDuration(within, "within"));
    return { locatedRows, stationNames: keys.ofMeasurements };
  }
  if (position) {
    if (position.length !== 2) throw badInput("a position is two numbers: longitude, then latitude.");
    const [lon, lat] = position;
    checkPosition(lon, lat);
    return { locatedRows: { ...rows, lons: rows.lons.map(() => lon), lats: rows.lats.map(() => lat) } };
  }
  requirePositions(rows);
  return { locatedRows: rows };
}

/** Finds the measured values: the one numeric column that is named like the variable or "value", or else the only one. */
function guessValueColumn(
  { table, time, positions }: PointRows,
  station: Column | undefined,
  { info }: Variable,
): Column {
  const keyColumns = [
    ...time.columns,
    station,
    positions?.lon,
    positions?.lat,
    positions?.depth,
    positions?.parts,
  ].flatMap((column) => column ?? []);
  const numericColumns = findValueColumns(table, keyColumns, [], {}).map(({ columns }) => columns[0]);
  const likelyNames = [looseName(info.name), "value"];
  const likelyColumns = numericColumns.filter((column) => likelyNames.includes(looseName(columnName(column))));
  if (likelyColumns.length === 1) return likelyColumns[0];
  if (numericColumns.length === 1) return numericColumns[0];
  const titles = numericColumns.map(({ title }) => quote(title));
  throw badInput(
    `it is not clear which column to compare with ${info.name}. Give one of ${shortList(titles, 30)} as column (--column).`,
  );
}

/** Tells whether these are the names of stations. A column called "id" that differs in every row only numbers the rows. */
function areStationNames(names: string[], column: Column | undefined): boolean {
  const isRowNumbering = /^id$/i.test(column?.title ?? "") && new Set(names).size === names.length;
  return names.some(Boolean) && !isRowNumbering;
}

/** Reads the observations of a variable from a table. A row that cannot be used stays, with NaN for its longitude and value. */
export function observationsFromRows(
  rows: PointRows,
  fileName: string,
  variable: Variable,
  options: ObservationLayout,
): ObservationSet {
  const { table } = rows;
  const { layout = {} } = options;
  const { locatedRows, stationNames } = locateRows(rows, fileName, options);
  const stationColumn = findStationColumn(rows, options.positions ? undefined : options.stationColumn);
  const valueColumn =
    options.column === undefined
      ? guessValueColumn(rows, stationColumn, variable)
      : requireColumn(table, options.column);
  const points = rowsToPoints(locatedRows, variable, overridesRowDepths(options));
  const usableRows = range(points.lons.length).filter((row) => !points.faultOf(row));
  const readNumbers = numberReader({ ...table, rows: usableRows.map((row) => table.rows[row]) }, layout);
  const usableValues = readNumbers(valueColumn);
  const values = points.lons.map(() => Number.NaN);
  for (const [i, row] of usableRows.entries()) values[row] = usableValues[i];

  // Fill values such as -999 are guessed only if the caller has not listed the missing values.
  const fillWarnings = layout.missingValues?.length ? [] : maskEvidentFillValues(valueColumn.title, [values]);
  const warnings: Notice[] = [
    ...rows.problems,
    ...fillWarnings,
    ...rowWarnings({ ...rows, depths: locatedRows.depths }, variable, options),
  ];
  if (usableRows.length < values.length)
    warnings.push({
      code: "ROWS_LEFT_OUT",
      message: `${values.length - usableRows.length} of the ${values.length} rows lack a position, time or depth that can be read, and are not scored.`,
    });
  const names = stationNames ?? (stationColumn && cellsOf(table, stationColumn));
  return {
    ...points,
    values,
    stations: names && areStationNames(names, stationColumn) ? names : undefined,
    units: options.units ?? columnUnits(valueColumn),
    warnings,
  };
}
