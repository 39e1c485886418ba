import { badInput, messageOf, quote } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";
import type { VectorFeature, VectorLayer } from "./features.ts";

type Json = Record<string, unknown>;

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const WITHOUT_AREA = ["Point", "MultiPoint", "LineString", "MultiLineString"];
const DEEPEST_COLLECTION = 16;

function nested(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return false;
  if (depth === 0) return Number.isFinite(value[0]) && Number.isFinite(value[1]);
  return value.every((item) => nested(item, depth - 1));
}

export function polygonsOf(geometry: unknown, place: string, depth = 0): Polygon[] {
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
export function readGeojson(geojson: unknown): VectorLayer {
  let root = geojson;
  try {
    if (typeof geojson === "string") root = JSON.parse(geojson);
  } catch (error) {
    throw badInput(`it is not GeoJSON (${messageOf(error)}). Export it again as GeoJSON.`);
  }
  const { crs, type, features, properties, exceededTransferLimit }: Json = isObject(root) ? root : {};
  const system = isObject(crs) && isObject(crs.properties) ? (crs.properties.name ?? crs.properties.code) : undefined;
  const stated = system === undefined ? undefined : String(system);
  if (exceededTransferLimit || (isObject(properties) && properties.exceededTransferLimit)) {
    throw badInput("its server has held back some of the features. Download the whole layer instead.");
  }
  if (type !== "FeatureCollection") return { features: [featureOf(root, "it")], crs: stated };
  if (!Array.isArray(features)) throw badInput("it is a FeatureCollection without a list of features.");
  return { features: features.map((feature, index) => featureOf(feature, `feature ${index + 1}`)), crs: stated };
}
