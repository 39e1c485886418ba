import wkx from "wkx";
import { badInput, messageOf, quote, shortList } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";
import { splitRows } from "../tables/rows.ts";
import type { VectorFeature, VectorLayer } from "./features.ts";
import { polygonsOf } from "./geojson.ts";

const START = String.raw`(?:SRID=\d+;\s*)?(?:(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*(?:\(|EMPTY)`;

export const holdsWkt = (text: string): boolean => new RegExp(START, "i").test(text.slice(0, 100_000));

const isWkt = (text: string): boolean => new RegExp(`^\\s*${START}`, "i").test(text);

const NUMBER = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?`;
const POSITION = new RegExp(`^(${NUMBER} ${NUMBER})(?: ${NUMBER}){0,2}$`);

/** The parser knows only capitals and no space between brackets, and takes "0,5 1" for a point. Heights are dropped. */
function tidied(wkt: string): string {
  const flatten = (position: string): string => {
    const [, flat] = POSITION.exec(position) ?? [];
    if (!flat) throw new Error(`${quote(position)} is not a position`);
    return flat;
  };
  return wkt
    .toUpperCase()
    .replace(/^\s*SRID=\d+;/, "")
    .replace(/\s+/g, " ")
    .replace(/ ?([(),]) ?/g, "$1")
    .replace(/(?<=[NTG]) ?(ZM|Z|M)(?=\(| EMPTY)/g, "")
    .replace(/(?<=[(,])[^(),A-Z][^(),]*/g, flatten)
    .trim();
}

/** Cuts where the brackets close, since the parser passes over whatever follows its first geometry. */
function geometriesIn(text: string): string[] {
  const ends = [0];
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()]|EMPTY/gi)) {
    depth += mark === "(" ? 1 : mark === ")" ? -1 : 0;
    if (depth === 0) ends.push(index + mark.length);
  }
  return ends.map((start, i) => text.slice(start, ends[i + 1]).replace(/^[\s,;]+/, "")).filter(Boolean);
}

function polygonsIn(wkt: string, place: string): Polygon[] {
  let geometry: unknown;
  try {
    if (!isWkt(wkt)) throw new Error(`it begins ${quote(wkt.slice(0, 20))}`);
    geometry = wkx.Geometry.parse(tidied(wkt)).toGeoJSON();
  } catch (error) {
    throw badInput(
      `${place} is not well-formed WKT (${messageOf(error)}). Write it as POLYGON ((0 40, 1.5 40, 1 41, 0 40)); names go in a table with a header.`,
    );
  }
  return polygonsOf(geometry, place);
}

function featuresOfTable(text: string): VectorFeature[] {
  const [header, ...rows] = splitRows(text).rows.filter(({ cells }) => cells.some(Boolean));
  if (header.cells.some(isWkt)) throw badInput("it has no header. Add a row that names the columns, such as name,wkt.");
  const columns = header.cells.flatMap((_, i) =>
    rows.some(({ cells }) => /POLYGON/i.test(cells[i]) && isWkt(cells[i])) ? [i] : [],
  );
  if (columns.length === 0)
    throw badInput("no column of it holds WKT polygons. Quote the geometries, since they hold commas.");
  if (columns.length > 1)
    throw badInput(
      `its columns ${shortList(columns.map((i) => header.cells[i]))} all hold polygons. Keep one of them.`,
    );
  const [column] = columns;
  return rows.map(({ line, cells }) => ({
    properties: Object.fromEntries(header.cells.flatMap((name, i) => (i === column ? [] : [[name.trim(), cells[i]]]))),
    polygons: geometriesIn(cells[column] ?? "").flatMap((wkt) => polygonsIn(wkt, `line ${line}`)),
  }));
}

/** Geometries one after another, or a table with a column of them, as a GIS exports it. */
export function readWkt(text: string): VectorLayer {
  const systems = [...new Set(Array.from(text.matchAll(/SRID=(\d+);/gi), ([, code]) => `EPSG:${code}`))];
  if (systems.length > 1) throw badInput(`it mixes ${shortList(systems)}. Export it in one coordinate system.`);
  const features = isWkt(text)
    ? geometriesIn(text).map((wkt, i) => ({ properties: {}, polygons: polygonsIn(wkt, `geometry ${i + 1}`) }))
    : featuresOfTable(text);
  return { crs: systems[0], features };
}
