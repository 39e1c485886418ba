import { badInput } from "../errors.ts";
import { splitBox, unwrapPolygon } from "./antimeridian.ts";
import { isDegenerateRing, ringsIntersect } from "./crossings.ts";
import { dissolve, intersect, subtract } from "./overlay.ts";
import {
  type Box,
  boxRing,
  longitudeShiftsInto,
  orientPolygon,
  type Polygon,
  type Ring,
  ringBox,
  type Shape,
  shiftRing,
} from "./shape.ts";

// Exported coordinates often pass a pole or the antimeridian by a rounding error, of up to this many degrees.
const MAX_OVERSHOOT = 1e-6;

/** Throws if a position cannot be a longitude and latitude in degrees. */
export function checkPosition(lon: number, lat: number): void {
  if (Math.abs(lon) > 720 || Math.abs(lat) > 360) {
    throw badInput(
      `The position ${lon}, ${lat} is not a longitude and latitude in degrees. If it is projected, give its coordinate system as crs (--crs EPSG:NUMBER; in fetch, --regions-crs).`,
    );
  }
  if (Math.abs(lat) > 90 + MAX_OVERSHOOT) {
    throw badInput(`The latitude ${lat} is beyond ±90. Are longitude and latitude swapped? Longitude comes first.`);
  }
}

/** Moves a coordinate back to ±`limit` if it exceeds that by no more than a rounding error. */
function snapToLimit(degrees: number, limit: number): number {
  const isJustBeyond = Math.abs(degrees) > limit && Math.abs(degrees) <= limit + MAX_OVERSHOOT;
  return isJustBeyond ? Math.sign(degrees) * limit : degrees;
}

/** Checks a ring's positions, closes the ring, and drops heights and repeated points. */
export function cleanRing(ring: Ring): Ring {
  const points: Ring = [];
  for (let i = 0; i <= ring.length && ring.length > 0; i++) {
    const position = ring[i % ring.length];
    checkPosition(position[0], position[1]);
    const point = [snapToLimit(position[0], 180), snapToLimit(position[1], 90)];
    const last = points[points.length - 1];
    if (!last || last[0] !== point[0] || last[1] !== point[1]) points.push(point);
  }
  return points;
}

/** Returns the area inside a ring, cut at the antimeridian and brought within -180 to 180. */
async function cutAtAntimeridian(ring: Ring): Promise<Shape> {
  const [west, , east] = ringBox(ring);
  const parts: Shape[] = [];
  for (const shift of longitudeShiftsInto(west, east, -180, 180)) {
    parts.push(await intersect([[boxRing([-180, -90, 180, 90])]], await dissolve([[shiftRing(ring, shift)]])));
  }
  return dissolve(parts.flat());
}

/** Brings an unwrapped polygon within -180 to 180, cutting it at the antimeridian if a shift is not enough. */
async function wrapPolygon([outer, ...holes]: Polygon): Promise<Polygon[]> {
  const [west, , east] = ringBox(outer);
  const shift = -360 * Math.floor((west + 180) / 360);
  const isWithinOuter = (ring: Ring): boolean => {
    const box = ringBox(ring);
    return box[0] >= west && box[2] <= east;
  };
  if (east + shift <= 180 && holes.every(isWithinOuter))
    return [[outer, ...holes].map((ring) => shiftRing(ring, shift))];
  // A hole may be numbered 360° away from its outer ring, so each ring is cut separately before subtracting.
  const holeShapes = await Promise.all(holes.map(cutAtAntimeridian));
  return subtract(await cutAtAntimeridian(outer), holeShapes.flat());
}

export interface NormalizedShape {
  shape: Shape;
  /** Whether a ring crossed or touched itself, and so had to be repaired. */
  repaired: boolean;
}

/** Turns polygons in any winding order, with longitudes from -180 to 180 or from 0 to 360, into a valid shape. */
export async function normalizePolygons(input: Polygon[]): Promise<NormalizedShape> {
  const parts: Polygon[][] = [];
  let repaired = false;
  for (const polygon of input) {
    const cleaned = polygon.map(cleanRing);
    if (cleaned.length === 0 || isDegenerateRing(cleaned[0])) continue;
    const rings = unwrapPolygon(cleaned.filter((ring) => !isDegenerateRing(ring)));
    repaired ||= rings.some((ring) => ringsIntersect([ring]));
    parts.push(await wrapPolygon(rings));
  }
  const polygons = parts.flat();
  const isOneRing = polygons.length === 1 && polygons[0].length === 1;
  return { shape: isOneRing && !repaired ? polygons.map(orientPolygon) : await dissolve(polygons), repaired };
}

/** Checks west, south, east and north as a caller gives them, and splits them at the antimeridian. */
export function parseBox(numbers: readonly number[]): Box[] {
  if (numbers.length !== 4 || !numbers.every(Number.isFinite)) {
    throw badInput(`A box is four numbers: west, south, east, north. This one is [${numbers.slice(0, 8).join(", ")}].`);
  }
  const [west, south, east, north] = numbers;
  checkPosition(west, south);
  checkPosition(east, north);
  if (south > north) {
    throw badInput(`The box's south latitude ${south} is above its north ${north}. Give west, south, east, north.`);
  }
  return splitBox([west, snapToLimit(south, 90), east, snapToLimit(north, 90)]);
}
