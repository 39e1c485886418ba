import { badInput } from "../errors.ts";
import { splitBox, unwrap } from "./antimeridian.ts";
import { isFlat, ringsMeet } from "./crossings.ts";
import { dissolve, intersect, subtract } from "./overlay.ts";
import {
  type Box,
  boxRing,
  oriented,
  type Polygon,
  type Ring,
  ringBox,
  type Shape,
  shifted,
  turnsInto,
} from "./shape.ts";

// Exporters overshoot the poles and the antimeridian in the last digits.
const OVERSHOOT = 1e-6;

export function checkPosition(lon: number, lat: number): void {
  if (Math.abs(lon) > 720 || Math.abs(lat) > 360) {
    throw badInput(
      `The position ${lon}, ${lat} is not a longitude and latitude in degrees. If it is projected, give its coordinate system as crs (--crs EPSG:NUMBER; in fetch, --regions-crs).`,
    );
  }
  if (Math.abs(lat) > 90 + OVERSHOOT) {
    throw badInput(`The latitude ${lat} is beyond ±90. Are longitude and latitude swapped? Longitude comes first.`);
  }
}

const snapped = (degrees: number, rim: number): number =>
  Math.abs(degrees) > rim && Math.abs(degrees) <= rim + OVERSHOOT ? Math.sign(degrees) * rim : degrees;

/** Checked, closed, and free of heights and repeated points. */
function tidyRing(ring: Ring): Ring {
  const points: Ring = [];
  for (let i = 0; i <= ring.length && ring.length > 0; i++) {
    const given = ring[i % ring.length];
    checkPosition(given[0], given[1]);
    const point = [snapped(given[0], 180), snapped(given[1], 90)];
    const last = points[points.length - 1];
    if (!last || last[0] !== point[0] || last[1] !== point[1]) points.push(point);
  }
  return points;
}

/** What a ring encloses, cut at the antimeridian and brought within -180 to 180. */
async function folded(ring: Ring): Promise<Shape> {
  const [west, , east] = ringBox(ring);
  const parts: Shape[] = [];
  for (const shift of turnsInto(west, east, -180, 180)) {
    parts.push(await intersect([[boxRing([-180, -90, 180, 90])]], await dissolve([[shifted(ring, shift)]])));
  }
  return dissolve(parts.flat());
}

async function withinRange([outer, ...holes]: Polygon): Promise<Polygon[]> {
  const [west, , east] = ringBox(outer);
  const shift = -360 * Math.floor((west + 180) / 360);
  const fits = (ring: Ring): boolean => {
    const box = ringBox(ring);
    return box[0] >= west && box[2] <= east;
  };
  if (east + shift <= 180 && holes.every(fits)) return [[outer, ...holes].map((ring) => shifted(ring, shift))];
  const cutOut = await Promise.all(holes.map(folded));
  return subtract(await folded(outer), cutOut.flat());
}

export interface Normalized {
  shape: Shape;
  /** Whether a ring crossed or touched itself. */
  repaired: boolean;
}

/** Turns polygons as people give them, in any winding and either longitude convention, into a shape. */
export async function normalize(given: Polygon[]): Promise<Normalized> {
  const parts: Polygon[][] = [];
  let repaired = false;
  for (const polygon of given) {
    const tidy = polygon.map(tidyRing);
    if (tidy.length === 0 || isFlat(tidy[0])) continue;
    const rings = unwrap(tidy.filter((ring) => !isFlat(ring)));
    repaired ||= rings.some((ring) => ringsMeet([ring]));
    parts.push(await withinRange(rings));
  }
  const polygons = parts.flat();
  const isOneRing = polygons.length === 1 && polygons[0].length === 1;
  return { shape: isOneRing && !repaired ? polygons.map(oriented) : await dissolve(polygons), repaired };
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
  return splitBox([west, snapped(south, 90), east, snapped(north, 90)]);
}
