import { badInput, quote, shortList } from "../../errors.ts";
import { angleReader } from "./angles.ts";
import { atCell, cellsOf, columnName, columnUnits, loosely, requireColumn, wordsOf } from "./columns.ts";
import { provenMark, readNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

export interface PositionOptions {
  lonColumn?: string;
  latColumn?: string;
  depthColumn?: string;
  missingValues?: string[];
}

export interface PositionColumns {
  lon: Column;
  lat: Column;
  depth?: Column;
  /** Columns of minutes, seconds and hemispheres, which belong to `lon` and `lat`. */
  parts: Column[];
  /** Each gives NaN for a cell that is marked missing. */
  lonOf(row: Row): number;
  latOf(row: Row): number;
  depthOf(row: Row): number;
}

const WORDS = {
  lon: "lon|long|lng|longitude|longitud|lange",
  lat: "lat|latitude|latitud|breite",
  depth: "depth|profondeur|tiefe|profundidad",
};
const METRES: [RegExp, number][] = [
  [/^(ft|feet|foot)$/, 0.3048],
  [/^(fm|fathoms?)$/, 1.8288],
  [/^cm$/, 0.01],
  [/^km$/, 1000],
];

/** The plain name goes first; then one with a word beside it, as in Lon_M or decimalLatitude. */
function findColumn(table: Table, role: keyof typeof WORDS, given: string | undefined): Column | undefined {
  if (given !== undefined) return requireColumn(table, given);
  const isPlain = (column: Column): boolean =>
    new RegExp(`^(decimal)?(${WORDS[role]})(dd|deg|degrees|[nsewm]|ft|cm)?$`).test(loosely(columnName(column)));
  const hasWord = (column: Column): boolean =>
    wordsOf(columnName(column)).some((word) => new RegExp(`^(${WORDS[role]})$`).test(word)) &&
    !/qc|flag|err|min(ute)?s?\b|sec(ond)?s?\b|hem|dir|sd\b/i.test(column.title);
  const found =
    [isPlain, ...(role === "depth" ? [] : [hasWord])]
      .map((test) => table.columns.filter(test))
      .find(({ length }) => length > 0) ?? [];
  if (found.length <= 1 || role === "depth") return found[0];
  throw badInput(
    `${shortList(found.map(({ title }) => quote(title)))} could each be its ${role === "lon" ? "longitude" : "latitude"}. Choose with ${role}Column (--${role}-column).`,
  );
}

/** Metres, with NaN for what is missing. */
function depthReader(table: Table, column: Column, marks: string[]): (row: Row) => number {
  const mark = provenMark(cellsOf(table, column));
  const unit = loosely(columnUnits(column) ?? wordsOf(column.title).at(-1) ?? "");
  const [, metres = 1] = METRES.find(([spelling]) => spelling.test(unit)) ?? [];
  const read = (cell: string): number =>
    marks.includes(cell) || /^(-99+|9999+)([.,]9*0*)?$/.test(cell) ? Number.NaN : readNumber(cell, mark) * metres;
  return (row) => atCell(row, column, read);
}

/** A column that seems to hold half of a position, in a table where no whole one was found. */
export function strayPosition(table: Table): Column | undefined {
  const named = (name: RegExp): Column | undefined =>
    table.columns.find((column) => name.test(loosely(columnName(column))));
  return (
    named(/^(lat|lon|easting|northing)$|latitude|longitude/) ??
    (named(/(lon|long|lng)\d?$/) && named(/lat\d?$/)) ??
    (named(/^y$/) && named(/^x$/))
  );
}

/** Undefined for a table without both a longitude and a latitude. */
export function positionColumns(
  table: Table,
  { lonColumn, latColumn, depthColumn, missingValues = [] }: PositionOptions,
): PositionColumns | undefined {
  const [lon, lat] = [findColumn(table, "lon", lonColumn), findColumn(table, "lat", latColumn)];
  if (!lon !== !lat && (lonColumn ?? latColumn))
    throw badInput(
      "it needs both a longitude and a latitude. Name them with lonColumn and latColumn (--lon-column, --lat-column).",
    );
  if (!lon || !lat) return undefined;
  const depth = findColumn(table, "depth", depthColumn);
  const east = angleReader(table, lon, lat, "longitude", missingValues);
  const north = angleReader(table, lat, lon, "latitude", missingValues);
  return {
    lon,
    lat,
    depth,
    parts: [...east.parts, ...north.parts],
    lonOf: east.read,
    latOf: north.read,
    depthOf: depth ? depthReader(table, depth, missingValues) : () => Number.NaN,
  };
}

/** A column that may hold the rows' depths, in a table where none has the plain name. */
export const strayDepth = ({ columns }: Table): Column | undefined =>
  columns.find((column) =>
    new RegExp(`${WORDS.depth}|^(z|deph|depsm|prdm|ctdprs|pres|press|pressure|presadjusted)$`).test(
      loosely(columnName(column)),
    ),
  );
