import type { Feature, MultiPolygon, Polygon as PolygonGeometry } from "geojson";
import { badInput, messageOf } from "../errors.ts";
import { clusters, isPlain } from "./crossings.ts";
import { type Box, boxesMeet, oriented, type Polygon, ringBox, type Shape, shapeBox } from "./shape.ts";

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
  return (geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates).map(oriented);
}

/** All that any of the polygons covers, once. A ring that crosses itself keeps every lobe. */
export async function dissolve(polygons: Polygon[]): Promise<Shape> {
  const parts: Shape[] = [];
  for (const group of clusters(polygons)) {
    parts.push(isPlain(group) ? group.map(oriented) : await overlay("union", [group, []]));
  }
  return parts.flat();
}

/** Drops what lies well outside a box, so that a long coast costs only the stretch that matters. */
async function near(shape: Shape, [west, south, east, north]: Box): Promise<Polygon[]> {
  const margin = 1e-3;
  const box: Box = [west - margin, south - margin, east + margin, north + margin];
  const nearby = shape.filter(([outer]) => boxesMeet(ringBox(outer), box));
  if (nearby.length === 0) return [];
  const { bboxClip, polygon } = await loadTurf();
  const clip = (ring: number[][]): Polygon => bboxClip(polygon([ring]), box).geometry.coordinates as Polygon;
  return nearby.flatMap(([outer, ...holes]) => clip(outer).map((rim) => [rim, ...holes.flatMap(clip)]));
}

export async function intersect(one: Shape, other: Shape): Promise<Shape> {
  if (one.length === 0 || other.length === 0) return [];
  const nearby = await near(other, shapeBox(one));
  return nearby.length === 0 ? [] : overlay("intersect", [one, nearby]);
}

export async function subtract(one: Shape, other: Shape): Promise<Shape> {
  return one.length === 0 || other.length === 0 ? one : overlay("difference", [one, other]);
}
