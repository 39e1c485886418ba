import { badInput, listed, quote } from "../../errors.ts";
import { atCell, cellsOf, columnName, columnUnits, loosely, requireColumn } from "./columns.ts";
import { isMissingMark, provenMark, readNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

export interface PositionOptions {
  lonColumn?: string;
  latColumn?: string;
  depthColumn?: string;
}

export interface PositionColumns {
  lon: Column;
  lat: Column;
  depth?: Column;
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
// degrees, minutes and seconds, with a compass letter before or after
const ANGLE =
  /^([nsewo])?\s*([+−-])?(\d+(?:[.,]\d+)?)(?:[°º:d\s]+(?:(\d+(?:[.,]\d+)?)['′’:\s]*(?:(\d+(?:[.,]\d+)?)["″”']*)?)?)?\s*([nsewo])?$/i;

/** The plain name goes first; then one with a word beside it, as in Lon_M or decimalLatitude. */
function findColumn(table: Table, role: keyof typeof WORDS, given: string | undefined): Column | undefined {
  if (given !== undefined) return requireColumn(table, given);
  const isPlain = (column: Column): boolean =>
    new RegExp(`^(decimal)?(${WORDS[role]})(dd|deg|degrees|[nsewm])?$`).test(loosely(columnName(column)));
  const hasWord = (column: Column): boolean =>
    columnName(column)
      .split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u)
      .some((word) => new RegExp(`^(${WORDS[role]})$`).test(loosely(word))) &&
    !/qc|flag|err|min(ute)?s?\b|sd\b/i.test(column.title);
  const found =
    [isPlain, ...(role === "depth" ? [] : [hasWord])]
      .map((test) => table.columns.filter(test))
      .find(({ length }) => length > 0) ?? [];
  if (found.length <= 1 || role === "depth") return found[0];
  throw badInput(
    `${listed(found.map(({ title }) => quote(title)))} could each be its ${role === "lon" ? "longitude" : "latitude"}. Choose with ${role}Column (--${role}-column).`,
  );
}

function angleReader(column: Column, most: number, what: string): (row: Row) => number {
  // A header such as "Longitude (°W)" makes unsigned numbers western.
  const isReversed = new RegExp(
    what === "latitude" ? "(^|[^a-z]|deg|degrees)(s|south)$" : "(^|[^a-z]|deg|degrees?)(w|west)$",
    "i",
  ).test(columnUnits(column) ?? columnName(column));
  const read = (cell: string): number => {
    if (isMissingMark(cell) || /^-?999+(\.[09]*)?$/.test(cell)) return Number.NaN;
    const [, before, sign, degrees, minutes = "0", seconds = "0", after] = ANGLE.exec(cell) ?? [];
    const [d, m, s] = degrees
      ? [degrees, minutes, seconds].map((part) => Number(part.replace(",", ".")))
      : [readNumber(cell, "."), 0, 0];
    const compass = before ?? after;
    if (compass && /[ns]/i.test(compass) !== (what === "latitude"))
      throw badInput(`${quote(cell)} is not a ${what}. Are longitude and latitude swapped?`);
    const value =
      (d + m / 60 + s / 3600) *
      (sign === "-" || sign === "−" || (compass ? /[swo]/i.test(compass) : isReversed && !sign) ? -1 : 1);
    if (Math.abs(value) <= most && m < 60 && s < 60) return value;
    throw badInput(`${quote(cell)} is not a ${what} in degrees. Are longitude and latitude swapped, or projected?`);
  };
  return (row) => atCell(row, column, read);
}

/** Undefined for a table without both a longitude and a latitude. */
export function positionColumns(
  table: Table,
  { lonColumn, latColumn, depthColumn }: PositionOptions,
): PositionColumns | undefined {
  const [lon, lat] = [findColumn(table, "lon", lonColumn), findColumn(table, "lat", latColumn)];
  if (!lon !== !lat && (lonColumn ?? latColumn))
    throw badInput(
      "it needs both a longitude and a latitude. Name them with lonColumn and latColumn (--lon-column, --lat-column).",
    );
  if (!lon || !lat) return undefined;
  const depth = findColumn(table, "depth", depthColumn);
  const mark = depth && provenMark(cellsOf(table, depth));
  const depthOf = (row: Row): number => (depth ? atCell(row, depth, (cell) => readNumber(cell, mark)) : Number.NaN);
  return {
    lon,
    lat,
    depth,
    lonOf: angleReader(lon, 360, "longitude"),
    latOf: angleReader(lat, 90, "latitude"),
    depthOf,
  };
}
