import wkx from "wkx";
import { badInput, messageOf } from "../../errors.ts";
import { splitRows } from "../tables/rows.ts";
import type { VectorFeature, VectorLayer } from "./features.ts";
import { polygonsOf } from "./geojson.ts";

const START = String.raw`(?:SRID=\d+;\s*)?(?:(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|GEOMETRYCOLLECTION)\s*(?:Z|M|ZM)?\s*(?:\(|EMPTY)`;

export const holdsWkt = (text: string): boolean => new RegExp(START, "i").test(text.slice(0, 100_000));

const isWkt = (text: string): boolean => new RegExp(`^\\s*${START}`, "i").test(text);

function featureOf(wkt: string, properties: VectorFeature["properties"], place: string): VectorFeature {
  let geometry: unknown;
  try {
    // The parser knows only capitals, and no space between brackets.
    geometry = wkt.trim()
      ? wkx.Geometry.parse(
          wkt
            .toUpperCase()
            .replace(/^\s*SRID=\d+;/, "")
            .replace(/\s+/g, " ")
            .replace(/ ?([(),]) ?/g, "$1")
            .replace(/(?<=[NTG])(ZM|Z|M)\(/g, " $1(")
            .trim(),
        ).toGeoJSON()
      : null;
  } catch (error) {
    throw badInput(`${place} is not well-formed WKT (${messageOf(error)}).`);
  }
  return { properties, polygons: polygonsOf(geometry, place) };
}

/** Geometries one after another, or a table with a column of them, as a GIS exports it. */
export function readWkt(text: string): VectorLayer {
  const [, code] = /SRID=(\d+);/i.exec(text) ?? [];
  const crs = code && `EPSG:${code}`;
  if (isWkt(text)) {
    const geometries = text.split(/(?<=\))[;\s]*\n\s*(?=[a-z])/i).map((part) => part.replace(/;\s*$/, ""));
    return { crs, features: geometries.map((wkt, i) => featureOf(wkt, {}, `geometry ${i + 1}`)) };
  }
  const [header, ...rows] = splitRows(text).rows.filter(({ cells }) => cells.some(Boolean));
  const column = rows.map(({ cells }) => cells.findIndex(isWkt)).find((index) => index >= 0);
  if (column === undefined) throw badInput("no column of it holds WKT. Quote the geometries, since they hold commas.");
  const propertiesOf = (cells: string[]): VectorFeature["properties"] =>
    Object.fromEntries(header.cells.flatMap((name, i) => (i === column ? [] : [[name.trim(), cells[i]]])));
  return {
    crs,
    features: rows.map(({ line, cells }) => featureOf(cells[column] ?? "", propertiesOf(cells), `line ${line}`)),
  };
}
