import { badInput, quote, shortList } from "../../errors.ts";
import { metresIn } from "../../units/units.ts";
import { angleReader, type PositionReader } from "./angles.ts";
import { cellsOf, columnName, columnUnits, looseName, readCell, requireColumn, wordsOf } from "./columns.ts";
import { type DecimalMark, detectDecimalMark, readNumber } from "./numbers.ts";
import {
  type CoordinateColumns,
  convertingReader,
  eastingNorthingReader,
  findProjectedColumn,
  type PointsCrs,
  parsePointsCrs,
} from "./projected-positions.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

/** The user's choice of columns, each of which is otherwise found by its title. */
export interface PositionOptions {
  lonColumn?: string;
  latColumn?: string;
  depthColumn?: string;
  /** The coordinate system of the positions, if they are not longitudes and latitudes on WGS 84. */
  pointsCrs?: string;
  missingValues?: string[];
  decimalMark?: DecimalMark;
}

/** The columns that say where a table's rows lie, with functions that read them. */
export interface PositionColumns extends PositionReader {
  lon: Column;
  lat: Column;
  depth?: Column;
  /** Returns a row's depth in metres, or NaN for a cell that is marked as missing. */
  depthOf(row: Row): number;
}

// The usual titles in English, French, German and Spanish, without accents.
const TITLE_WORDS = {
  lon: "lon|long|lng|longitude|longitud|lange",
  lat: "lat|latitude|latitud|breite",
  depth: "depth|profondeur|tiefe|profundidad",
};

/**
 * Finds the column of longitudes, latitudes or depths. The user's choice comes first, and then a title that is just
 * the usual word. For a longitude or latitude, a title that contains the word will also do, as Start_Lon does.
 */
function findColumn(table: Table, role: keyof typeof TITLE_WORDS, chosenTitle: string | undefined): Column | undefined {
  if (chosenTitle !== undefined) return requireColumn(table, chosenTitle);
  const isUsualTitle = (column: Column): boolean =>
    new RegExp(`^(decimal)?(${TITLE_WORDS[role]})(dd|deg|degrees|[nsewm]|ft|cm)?$`).test(looseName(columnName(column)));
  const containsUsualWord = (column: Column): boolean =>
    wordsOf(columnName(column)).some((word) => new RegExp(`^(${TITLE_WORDS[role]})$`).test(word)) &&
    !/qc|flag|err|min(ute)?s?\b|sec(ond)?s?\b|hem|dir|sd\b/i.test(column.title);
  const usual = table.columns.filter(isUsualTitle);
  if (role === "depth") return usual[0];
  const found = usual.length > 0 ? usual : table.columns.filter(containsUsualWord);
  if (found.length <= 1) return found[0];
  throw badInput(
    `${shortList(found.map(({ title }) => quote(title)))} could each be its ${role === "lon" ? "longitude" : "latitude"}. Choose with ${role}Column (--${role}-column).`,
  );
}

/** Returns the metres in one unit of a depth column, from its units or else its title's last word. The default is 1. */
function metresPerUnit(column: Column): number {
  const units = columnUnits(column);
  const word = looseName(units ?? wordsOf(column.title).at(-1) ?? "");
  // A number, as in "Depth (10 m)", labels the column and does not scale it.
  // In a title, "in" and "dam" are more likely English words than inches and decametres.
  if (/\d/.test(word) || (units === undefined && ["in", "dam"].includes(word))) return 1;
  const metres = metresIn(word) ?? 1;
  // Depths are not measured in anything smaller or larger, so the "pm" of "depth_pm" is no picometre.
  return metres >= 0.001 && metres <= 1000 ? metres : 1;
}

/** Returns a function that reads a row's depth in metres, or NaN where the depth is missing. */
function depthReader(table: Table, column: Column, missingValues: string[]): (row: Row) => number {
  const decimalMark = detectDecimalMark(cellsOf(table, column));
  const metres = metresPerUnit(column);
  const read = (cell: string): number =>
    missingValues.includes(cell) || /^(-99+|9999+)([.,]9*0*)?$/.test(cell)
      ? Number.NaN
      : readNumber(cell, decimalMark) * metres;
  return (row) => readCell(row, column, read);
}

/** Returns a column whose title suggests a coordinate, for a warning about a table in which no positions were found. */
export function possiblePositionColumn(table: Table): Column | undefined {
  const columnMatching = (name: RegExp): Column | undefined =>
    table.columns.find((column) => name.test(looseName(columnName(column))));
  return (
    columnMatching(/^(lat|lon|easting|northing)$|latitude|longitude/) ??
    (columnMatching(/(lon|long|lng)\d?$/) && columnMatching(/lat\d?$/)) ??
    (columnMatching(/^y$/) && columnMatching(/^x$/))
  );
}

/** Finds the columns of both coordinates. With a projected system, eastings and northings go before degrees. */
function findCoordinateColumns(
  table: Table,
  { lonColumn, latColumn }: PositionOptions,
  crs: PointsCrs | undefined,
): CoordinateColumns | undefined {
  const findDegrees = (): Partial<CoordinateColumns> => ({
    x: findColumn(table, "lon", lonColumn),
    y: findColumn(table, "lat", latColumn),
  });
  const findProjected = (): Partial<CoordinateColumns> => ({
    x: lonColumn === undefined ? findProjectedColumn(table, "x") : requireColumn(table, lonColumn),
    y: latColumn === undefined ? findProjectedColumn(table, "y") : requireColumn(table, latColumn),
  });
  const searches = crs ? [findProjected, findDegrees] : [findDegrees];
  if (crs?.projection.isGeographic) searches.reverse();
  for (const search of searches) {
    const { x, y } = search();
    if (x && y) return { x, y };
  }
  if (crs)
    throw badInput(
      "pointsCrs (--points-crs) is given, but it has no columns of easting and northing. Name them with lonColumn and latColumn (--lon-column, --lat-column).",
    );
  if (lonColumn ?? latColumn)
    throw badInput(
      "it needs both a longitude and a latitude. Name them with lonColumn and latColumn (--lon-column, --lat-column).",
    );
  return undefined;
}

/** Finds a table's positions. Returns undefined unless the table has columns for both coordinates. */
export function positionColumns(table: Table, options: PositionOptions): PositionColumns | undefined {
  const { depthColumn, pointsCrs, missingValues = [] } = options;
  const crs = pointsCrs === undefined ? undefined : parsePointsCrs(pointsCrs);
  const columns = findCoordinateColumns(table, options, crs);
  if (!columns) return undefined;
  const depth = findColumn(table, "depth", depthColumn);
  const reader =
    crs && !crs.projection.isGeographic
      ? eastingNorthingReader(table, columns, crs, options)
      : angleReader(table, columns.x, columns.y, missingValues);
  return {
    ...(crs ? convertingReader(reader, columns, crs) : reader),
    lon: columns.x,
    lat: columns.y,
    depth,
    depthOf: depth ? depthReader(table, depth, missingValues) : () => Number.NaN,
  };
}

/** Returns a column whose title suggests depth or pressure, for a warning about a table without a depth column. */
export const possibleDepthColumn = ({ columns }: Table): Column | undefined =>
  columns.find((column) =>
    new RegExp(`${TITLE_WORDS.depth}|^(z|deph|depsm|prdm|ctdprs|pres|press|pressure|presadjusted)$`).test(
      looseName(columnName(column)),
    ),
  );
