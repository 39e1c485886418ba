// This file reads regions from well-known text (WKT), such as POLYGON ((0 40, 1.5 40, 1 41, 0 40)).

import wkx from "wkx";
import { badInput, messageOf, quote, shortList } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";
import { splitRows } from "../tables/rows.ts";
import type { VectorFeature, VectorLayer } from "./features.ts";
import { polygonsOfGeometry } from "./geojson.ts";

const GEOMETRY_START = String.raw`(?:SRID=\d+;\s*)?(?:(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*(?:\(|EMPTY)`;

/** Tells whether a geometry starts anywhere near the beginning of a text. */
export const containsWkt = (text: string): boolean => new RegExp(GEOMETRY_START, "i").test(text.slice(0, 100_000));

const startsWithWkt = (text: string): boolean => new RegExp(`^\\s*${GEOMETRY_START}`, "i").test(text);

const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?`;
const POSITION = new RegExp(`^(${NUMBER} ${NUMBER})(?: ${NUMBER}){0,2}$`);

/**
 * Rewrites a geometry for the wkx parser, which accepts only capitals and no spaces between brackets. Heights and
 * measures are dropped. Each position is checked here, because the parser would accept "0,5 1" with its decimal comma.
 */
function normalizeWkt(wkt: string): string {
  const dropHeight = (position: string): string => {
    const [, xy] = POSITION.exec(position) ?? [];
    if (!xy) throw new Error(`${quote(position)} is not a position`);
    return xy;
  };
  return wkt
    .toUpperCase()
    .replace(/^\s*SRID=\d+;/, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([(),]) ?/g, "$1")
    .replace(/(?<=[NTG]) ?(ZM|Z|M)(?=\(| EMPTY)/g, "")
    .replace(/(?<=[(,])[^(),A-Z][^(),]*/g, dropHeight)
    .trim();
}

/** Splits text into geometries where their brackets close, since the parser ignores anything after the first one. */
function splitGeometries(text: string): string[] {
  const ends = [0];
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/[()]|EMPTY/gi)) {
    if (token === "(") depth++;
    if (token === ")") depth--;
    if (depth === 0) ends.push(index + token.length);
  }
  return ends.map((start, i) => text.slice(start, ends[i + 1]).replace(/^[\s,;]+/, "")).filter(Boolean);
}

/** Returns the polygons of one geometry. `subject` names the geometry in an error, as in "line 3". */
function parsePolygons(wkt: string, subject: string): Polygon[] {
  let geometry: unknown;
  try {
    if (!startsWithWkt(wkt)) throw new Error(`it begins ${quote(wkt.slice(0, 20))}`);
    geometry = wkx.Geometry.parse(normalizeWkt(wkt)).toGeoJSON();
  } catch (error) {
    throw badInput(
      `${subject} is not well-formed WKT (${messageOf(error)}). Write it as POLYGON ((0 40, 1.5 40, 1 41, 0 40)); names go in a table with a header.`,
    );
  }
  return polygonsOfGeometry(geometry, subject);
}

/** Reads a table in which one column holds geometries. The other columns become the features' properties. */
function readWktTable(text: string): VectorFeature[] {
  const [header, ...rows] = splitRows(text).rows.filter(({ cells }) => cells.some(Boolean));
  if (header.cells.some(startsWithWkt))
    throw badInput("it has no header. Add a row that names the columns, such as name,wkt.");
  const polygonColumns = header.cells.flatMap((_, i) =>
    rows.some(({ cells }) => /POLYGON/i.test(cells[i]) && startsWithWkt(cells[i])) ? [i] : [],
  );
  if (polygonColumns.length === 0)
    throw badInput("no column of it holds WKT polygons. Quote the geometries, since they hold commas.");
  if (polygonColumns.length > 1)
    throw badInput(
      `its columns ${shortList(polygonColumns.map((i) => header.cells[i]))} all hold polygons. Keep one of them.`,
    );
  const [column] = polygonColumns;
  return rows.map(({ line, cells }) => ({
    properties: Object.fromEntries(header.cells.flatMap((name, i) => (i === column ? [] : [[name.trim(), cells[i]]]))),
    polygons: splitGeometries(cells[column] ?? "").flatMap((wkt) => parsePolygons(wkt, `line ${line}`)),
  }));
}

/** Reads a list of geometries, or a table with a column of geometries such as a GIS exports. */
export function readWkt(text: string): VectorLayer {
  const crsCodes = [...new Set(Array.from(text.matchAll(/SRID=(\d+);/gi), ([, code]) => `EPSG:${code}`))];
  if (crsCodes.length > 1) throw badInput(`it mixes ${shortList(crsCodes)}. Export it in one coordinate system.`);
  const features = startsWithWkt(text)
    ? splitGeometries(text).map((wkt, i) => ({ properties: {}, polygons: parsePolygons(wkt, `geometry ${i + 1}`) }))
    : readWktTable(text);
  return { crs: crsCodes[0], features };
}
