// This file repairs polygons whose later rings are not holes inside the first, as when a multipolygon is written as one
// polygon.

import { unwrapPolygon } from "./antimeridian.ts";
import { areaKm2 } from "./ellipsoid.ts";
import { normalizePolygons } from "./normalize.ts";
import { intersect } from "./overlay.ts";
import { type Box, type Point, type Polygon, type Ring, ringBox, ringContains, type Shape } from "./shape.ts";

// A hole that touches its outer ring may stick out by this share of its area, through rounding.
const AREA_TOLERANCE = 1e-4;

interface MeasuredRing {
  ring: Ring;
  unwrapped: Ring;
  box: Box;
  /** The ring's westmost, southmost, eastmost and northmost points. */
  extremes: Point[];
  shape?: Shape;
}

function measureRing(ring: Ring): MeasuredRing {
  const [unwrapped] = unwrapPolygon([ring]);
  const box = ringBox(unwrapped);
  const extremes = box.map((limit, side) => unwrapped.find((point) => point[side % 2] === limit) as Point);
  return { ring, unwrapped, box, extremes };
}

async function shapeOf(measured: MeasuredRing): Promise<Shape> {
  measured.shape ??= (await normalizePolygons([[measured.ring]])).shape;
  return measured.shape;
}

/** Tests cheaply whether a ring is well inside another. A ring that fails the test may still be inside. */
const isPlainlyInside = ({ box, extremes }: MeasuredRing, outer: MeasuredRing): boolean =>
  box[0] > outer.box[0] &&
  box[1] > outer.box[1] &&
  box[2] < outer.box[2] &&
  box[3] < outer.box[3] &&
  extremes.every(([lon, lat]) => ringContains(outer.unwrapped, lon, lat));

async function placeOf(ring: MeasuredRing, outer: MeasuredRing): Promise<"inside" | "outside" | "around" | "across"> {
  if (isPlainlyInside(ring, outer)) return "inside";
  const ringShape = await shapeOf(ring);
  const outerShape = await shapeOf(outer);
  const ringArea = areaKm2(ringShape);
  const sharedArea = areaKm2(await intersect(ringShape, outerShape));
  if (sharedArea >= (1 - AREA_TOLERANCE) * ringArea) return "inside";
  if (sharedArea === 0) return "outside";
  if (sharedArea >= (1 - AREA_TOLERANCE) * areaKm2(outerShape)) return "around";
  return sharedArea <= AREA_TOLERANCE * ringArea ? "outside" : "across";
}

/**
 * Sorts a polygon's rings into polygons by where they lie. A ring outside the first, around it, or inside a hole becomes
 * an outer ring. A ring across the outer ring stays a hole. `hasMisplacedHole` tells whether any of these was found.
 */
export async function sortRings(polygon: Polygon): Promise<{ polygons: Polygon[]; hasMisplacedHole: boolean }> {
  if (polygon.length < 2) return { polygons: [polygon], hasMisplacedHole: false };
  const polygons: Polygon[] = [];
  let hasMisplacedHole = false;
  let remaining = polygon.map(measureRing);
  while (remaining.length > 0) {
    const [outer, ...others] = remaining;
    const candidates: MeasuredRing[] = [];
    let surrounding: MeasuredRing | undefined;
    for (const other of others) {
      const place = await placeOf(other, outer);
      hasMisplacedHole ||= place !== "inside";
      if (place === "around") surrounding = other;
      else if (place !== "outside") candidates.push(other);
    }
    if (surrounding) {
      // The surrounding ring is the larger of the two, so this reordering cannot go on for ever.
      remaining = [surrounding, ...remaining.filter((ring) => ring !== surrounding)];
      continue;
    }
    const holes = new Set(candidates.filter((ring) => !candidates.some((other) => isPlainlyInside(ring, other))));
    hasMisplacedHole ||= holes.size < candidates.length;
    polygons.push([outer, ...holes].map(({ ring }) => ring));
    remaining = others.filter((ring) => !holes.has(ring));
  }
  return { polygons, hasMisplacedHole };
}
