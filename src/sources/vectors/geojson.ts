import { badInput, messageOf, quote } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";

/** One feature of a region file. A feature of points or lines has no polygons. */
export interface VectorFeature {
  properties: Record<string, unknown>;
  polygons: Polygon[];
}

type Json = Record<string, unknown>;

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

// WGS 84, and the datums that lie within a few metres of it.
const IN_DEGREES = /CRS:?84|\b(4326|4979|4269|4258|4283|4617|7844|4167)$/i;
const WITHOUT_AREA = ["Point", "MultiPoint", "LineString", "MultiLineString"];
const DEEPEST_COLLECTION = 16;

function nested(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false;
  if (depth === 0) return Number.isFinite(value[0]) && Number.isFinite(value[1]);
  return value.every((item) => nested(item, depth - 1));
}

function polygonsOf(geometry: unknown, place: string, depth = 0): Polygon[] {
  if (geometry === null || geometry === undefined) return [];
  const { type, coordinates, geometries }: Json = isObject(geometry) ? geometry : {};
  if (type === "Polygon" || type === "MultiPolygon") {
    const polygons = type === "Polygon" ? [coordinates] : coordinates;
    if (nested(polygons, 3)) return polygons as Polygon[];
    const form = type === "Polygon" ? "[[[lon, lat], …]]" : "[[[[lon, lat], …]]]";
    throw badInput(`${place} is a ${type} whose coordinates are not numbers in the form ${form}.`);
  }
  if (type === "GeometryCollection" && Array.isArray(geometries) && depth < DEEPEST_COLLECTION) {
    return geometries.flatMap((part) => polygonsOf(part, place, depth + 1));
  }
  if (WITHOUT_AREA.includes(String(type))) return [];
  const found = typeof type === "string" ? `has the type ${quote(type)}` : "has no type";
  throw badInput(`${place} ${found}. GeoJSON regions are a Polygon, MultiPolygon, Feature or FeatureCollection.`);
}

function featureOf(feature: unknown, place: string): VectorFeature {
  if (!isObject(feature) || feature.type !== "Feature") return { properties: {}, polygons: polygonsOf(feature, place) };
  const { id, properties, geometry } = feature;
  return {
    properties: { ...(id !== undefined && { id }), ...(isObject(properties) && properties) },
    polygons: polygonsOf(geometry, place),
  };
}

/** `geojson` is the parsed object, or its text. */
export function readGeojson(geojson: unknown): VectorFeature[] {
  let root = geojson;
  try {
    if (typeof geojson === "string") root = JSON.parse(geojson);
  } catch (error) {
    throw badInput(`it is not GeoJSON (${messageOf(error)}). Export it again as GeoJSON.`);
  }
  const { crs, type, features }: Json = isObject(root) ? root : {};
  const system = isObject(crs) && isObject(crs.properties) ? (crs.properties.name ?? crs.properties.code) : undefined;
  if (system !== undefined && !IN_DEGREES.test(String(system))) {
    throw badInput(`its coordinates are in ${quote(String(system))}. Convert it to WGS 84 (EPSG:4326).`);
  }
  if (type !== "FeatureCollection") return [featureOf(root, "it")];
  if (!Array.isArray(features)) throw badInput("it is a FeatureCollection without a list of features.");
  return features.map((feature, index) => featureOf(feature, `feature ${index + 1}`));
}
