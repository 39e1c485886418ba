import type { Feature, MultiPolygon, Polygon as PolygonGeometry } from "geojson";
import { badInput, messageOf } from "../errors.ts";
import { areValidAndDisjoint, groupByTouchingBoxes } from "./crossings.ts";
import { type Box, boxesIntersect, orientPolygon, type Polygon, ringBox, type Shape, shapeBox } from "./shape.ts";

// Turf takes a third of a second to load, and most questions never need it.
const loadTurf = () => import("@turf/turf");

async function overlay(operation: "union" | "intersect" | "difference", operands: Polygon[][]): Promise<Shape> {
  const turf = await loadTurf();
  let result: Feature<PolygonGeometry | MultiPolygon> | null;
  try {
    result = turf[operation](turf.featureCollection(operands.map((polygons) => turf.multiPolygon(polygons))));
  } catch (error) {
    throw badInput(`The polygons are too tangled to combine (${messageOf(error)}). Repair them in a GIS first.`);
  }
  if (!result) return [];
  const { geometry } = result;
  return (geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates).map(orientPolygon);
}

/** Returns the union of polygons, in which overlaps count once. A ring that crosses itself keeps every lobe. */
export async function dissolve(polygons: Polygon[]): Promise<Shape> {
  const parts: Shape[] = [];
  for (const group of groupByTouchingBoxes(polygons)) {
    // Turf's union needs two operands, so the second is empty.
    parts.push(areValidAndDisjoint(group) ? group.map(orientPolygon) : await overlay("union", [group, []]));
  }
  return parts.flat();
}

/** Clips a shape to slightly more than a box, so that only the nearby part of a long coastline costs time. */
async function clipNearBox(shape: Shape, [west, south, east, north]: Box): Promise<Polygon[]> {
  const margin = 1e-3;
  const box: Box = [west - margin, south - margin, east + margin, north + margin];
  const nearby = shape.filter(([outer]) => boxesIntersect(ringBox(outer), box));
  if (nearby.length === 0) return [];
  const { bboxClip, polygon } = await loadTurf();
  const clip = (ring: number[][]): Polygon => bboxClip(polygon([ring]), box).geometry.coordinates as Polygon;
  return nearby.flatMap(([outer, ...holes]) =>
    clip(outer).map((clippedOuter) => [clippedOuter, ...holes.flatMap(clip)]),
  );
}

/** Returns the area that two shapes have in common. It is quickest when `other` is the larger shape. */
export async function intersect(one: Shape, other: Shape): Promise<Shape> {
  if (one.length === 0 || other.length === 0) return [];
  const nearby = await clipNearBox(other, shapeBox(one));
  return nearby.length === 0 ? [] : overlay("intersect", [one, nearby]);
}

/** Returns the part of `one` that lies outside `other`. */
export async function subtract(one: Shape, other: Shape): Promise<Shape> {
  return one.length === 0 || other.length === 0 ? one : overlay("difference", [one, other]);
}
