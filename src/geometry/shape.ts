import { longitudeNear } from "./longitude.ts";

/** Longitude and latitude in degrees. */
export type Point = number[];
/** Closed: its last point repeats its first. Edges are straight in longitude and latitude. */
export type Ring = Point[];
/** An outer ring, then its holes. */
export type Polygon = Ring[];
/** Polygons that do not overlap, within -180 to 180, outer rings anticlockwise and holes clockwise. */
export type Shape = Polygon[];

export type Box = [west: number, south: number, east: number, north: number];

export function ringBox(ring: Ring): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of ring) {
    if (point[0] < box[0]) box[0] = point[0];
    if (point[1] < box[1]) box[1] = point[1];
    if (point[0] > box[2]) box[2] = point[0];
    if (point[1] > box[3]) box[3] = point[1];
  }
  return box;
}

export const boxRing = ([west, south, east, north]: Box): Ring => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];

export const shapeBox = (polygons: Polygon[]): Box => ringBox(polygons.flatMap(([outer]) => boxRing(ringBox(outer))));

export const boxesMeet = (a: Box, b: Box): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

export const shifted = (ring: Ring, degrees: number): Ring =>
  degrees === 0 ? ring : ring.map(([lon, lat]) => [lon + degrees, lat]);

/** The multiples of 360° that bring some of `west`…`east` into `from`…`to`. */
export function turnsInto(west: number, east: number, from: number, to: number): number[] {
  const shifts: number[] = [];
  for (let turn = Math.floor((from - east) / 360) + 1; west + turn * 360 < to; turn++) shifts.push(turn * 360);
  return shifts;
}

export function ringHolds(ring: Ring, lon: number, lat: number): boolean {
  let inside = false;
  for (let i = 1; i < ring.length; i++) {
    const a = ring[i - 1];
    const b = ring[i];
    if (a[1] > lat !== b[1] > lat && lon < a[0] + ((lat - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

function isAnticlockwise(ring: Ring): boolean {
  const origin = ring[0][0];
  let sum = 0;
  for (let i = 1; i < ring.length; i++)
    sum += (ring[i - 1][0] + ring[i][0] - 2 * origin) * (ring[i][1] - ring[i - 1][1]);
  return sum > 0;
}

export const oriented = (polygon: Polygon): Polygon =>
  polygon.map((ring, index) => (isAnticlockwise(ring) === (index === 0) ? ring : ring.toReversed()));

export const shapeHolds = (shape: Shape, [lon, lat]: Point): boolean =>
  shape.some(([outer, ...holes]) => ringHolds(outer, lon, lat) && !holes.some((hole) => ringHolds(hole, lon, lat)));

/** The centre of mass in the plane of longitude and latitude. Parts across the antimeridian are taken together. */
export function centroid(shape: Shape): Point {
  const [lon, lat] = shape[0][0][0];
  let [area, east, north] = [0, 0, 0];
  for (const polygon of shape) {
    const shift = -lon - 360 * Math.round((polygon[0][0][0] - lon) / 360);
    for (const ring of polygon) {
      for (let i = 1; i < ring.length; i++) {
        const [x0, y0, x1, y1] = [ring[i - 1][0] + shift, ring[i - 1][1] - lat, ring[i][0] + shift, ring[i][1] - lat];
        const cross = x0 * y1 - x1 * y0;
        area += cross;
        east += (x0 + x1) * cross;
        north += (y0 + y1) * cross;
      }
    }
  }
  const x = lon + east / (3 * area);
  return [longitudeNear(x), lat + north / (3 * area)];
}

/** The same meridian, from `west` up to a whole turn east of it. */
export const wrapLongitude = (lon: number, west: number): number => lon - 360 * Math.floor((lon - west) / 360);

/** Returns a box as GeoJSON writes it: across the antimeridian, its west is greater than its east. */
export const toGeojsonBbox = ([west, south, east, north]: Box): Box => [
  west,
  south,
  east > 180 ? east - 360 : east,
  north,
];
