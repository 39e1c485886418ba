import type { FeatureCollection, MultiPolygon, Polygon } from "geojson";
import type { Region } from "../engine/regions/region.ts";
import { enclosingBox, splitLongEdges } from "../geometry/antimeridian.ts";
import { type Box, ringBox, type Shape, toGeojsonBbox } from "../geometry/shape.ts";

/** Returns a shape as a GeoJSON geometry. */
export function toGeojsonGeometry(shape: Shape): Polygon | MultiPolygon {
  const coordinates = splitLongEdges(shape);
  return coordinates.length === 1
    ? { type: "Polygon", coordinates: coordinates[0] }
    : { type: "MultiPolygon", coordinates };
}

/** Returns a shape's GeoJSON bounding box, or undefined for an empty shape. */
export const geojsonBboxOf = (shape: Shape): Box | undefined =>
  shape.length > 0 ? toGeojsonBbox(enclosingBox(shape.map(([outer]) => ringBox(outer)))) : undefined;

export const featureCollectionOf = (regions: Region[]): FeatureCollection => ({
  type: "FeatureCollection",
  features: regions.map(({ name, areaKm2, shape }) => ({
    type: "Feature",
    properties: { name, area_km2: areaKm2 },
    geometry: toGeojsonGeometry(shape),
  })),
});
