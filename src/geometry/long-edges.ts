// This file decides which way round the globe an edge of more than 180° runs, in a ring that a user drew.

import { circlesPole, continuesAcrossSeam, isFullCircle, unwrapPolygon } from "./antimeridian.ts";
import { isDegenerateRing, ringsIntersect } from "./crossings.ts";
import { longitudeNear } from "./longitude.ts";
import { orientPolygon, type Point, type Ring, ringBox } from "./shape.ts";

/** An edge of more than 180° that could have been meant the other way round the globe. */
export interface DoubtfulEdge {
  fromLon: number;
  toLon: number;
  isShortWay: boolean;
}

// An edge that runs past 180 is meant as drawn if it is shorter than this.
const MAX_DRAWN_DEGREES = 270;
// An edge whose short way is under this many degrees is a line around the globe that stops just before the seam.
const MAX_SEAM_GAP = 1;

const edgeLength = (ring: Ring, end: number): number => Math.abs(ring[end][0] - ring[end - 1][0]);
const shortWayLength = (ring: Ring, end: number): number => Math.abs(longitudeNear(edgeLength(ring, end)));
const unwrap = (ring: Ring): Ring => unwrapPolygon([ring])[0];
const isSimple = (ring: Ring): boolean => !ringsIntersect([ring]);
const isAnticlockwise = (ring: Ring): boolean => orientPolygon([ring])[0] === ring;
const followsMeridian = (a: Point, b: Point): boolean => Math.abs(a[0] - b[0]) <= 0.01 * Math.abs(a[1] - b[1]);

/** Returns whether the ring heads across the seam before and after the edge that ends at the point `end`. */
function plainlyCrossesSeam(ring: Ring, end: number): boolean {
  const last = ring.length - 1;
  return (
    continuesAcrossSeam(ring, end) &&
    !followsMeridian(ring[end === 1 ? last - 1 : end - 2], ring[end - 1]) &&
    !followsMeridian(ring[end], ring[end === last ? 1 : end + 1])
  );
}

/**
 * Returns whether a ring steps over the seam and back as a coast does. A band around the globe also has two such edges,
 * but it has only four corners, or sides that follow meridians.
 */
function isCoastAcrossSeam(ring: Ring, longEnds: number[]): boolean {
  if (ring.length <= 5 || circlesPole(ring)) return false;
  if (longEnds.some((end) => shortWayLength(ring, end) >= MAX_SEAM_GAP)) return false;
  return ring.some((point, i) => i > 0 && edgeLength(ring, i) <= 180 && !followsMeridian(ring[i - 1], point));
}

function isMeantAsDrawn(ring: Ring, end: number): boolean {
  if (shortWayLength(ring, end) < MAX_SEAM_GAP) return !plainlyCrossesSeam(ring, end);
  const runsPast180 = Math.abs(ring[end][0]) > 180 || Math.abs(ring[end - 1][0]) > 180;
  return runsPast180 && edgeLength(ring, end) < MAX_DRAWN_DEGREES;
}

/** Adds a point to the middle of the edges that end at the points `ends`, so that they are not taken for jumps. */
const halveEdges = (ring: Ring, ends: number[]): Ring =>
  ring.flatMap((point, i) =>
    ends.includes(i) ? [[(point[0] + ring[i - 1][0]) / 2, (point[1] + ring[i - 1][1]) / 2], point] : [point],
  );

/** Returns whether a ring that is read as crossing the seam at the edges `ends` may well have been meant as drawn. */
function isShortWayDoubtful(ring: Ring, ends: number[]): boolean {
  if (!isSimple(ring)) return false;
  if (ends.some((end) => shortWayLength(ring, end) > 90)) return true;
  if (circlesPole(ring)) return ends.some((end) => shortWayLength(ring, end) >= MAX_SEAM_GAP);
  return !ends.some((end) => plainlyCrossesSeam(ring, end)) && !isAnticlockwise(unwrap(ring));
}

/** Returns whether a ring that is read as drawn at the edges `ends` may well have been meant to cross the seam. */
function isLongWayDoubtful(ring: Ring, ends: number[]): boolean {
  if (circlesPole(ring)) return false;
  const shortWay = unwrap(ring);
  if (ends.some((end) => shortWayLength(ring, end) >= MAX_SEAM_GAP)) return isAnticlockwise(shortWay);
  // The other reading of a band around the globe is a sliver, which is plausible only if it is not much taller than wide.
  const [west, south, east, north] = ringBox(shortWay);
  return north - south < 10 * (east - west);
}

/**
 * Takes a closed ring without repeated points, and halves the long edges that are meant as drawn. The long edges that
 * remain cross the seam. Outer rings usually run anticlockwise, so a reading that runs clockwise is more doubtful.
 */
export function settleLongEdges(ring: Ring): { ring: Ring; doubtfulEdge?: DoubtfulEdge } {
  const longEnds: number[] = [];
  for (let end = 1; end < ring.length; end++) {
    const length = edgeLength(ring, end);
    if (length > 180 && !isFullCircle(length)) longEnds.push(end);
  }
  if (longEnds.length === 0 || isDegenerateRing(ring)) return { ring };
  const describe = (end: number, isShortWay: boolean): DoubtfulEdge => ({
    fromLon: ring[end - 1][0],
    toLon: ring[end][0],
    isShortWay,
  });
  const shortWay = (isDoubtful: boolean) => ({
    ring,
    doubtfulEdge: isDoubtful ? describe(longEnds[0], true) : undefined,
  });

  const drawnEnds = longEnds.filter((end) => isMeantAsDrawn(ring, end));
  // A ring along one parallel encloses nothing as drawn, so it can only be the rim of a polar cap.
  if (ring.every(([, lat]) => lat === ring[0][1])) return { ring };
  if (drawnEnds.length === 0) return shortWay(isShortWayDoubtful(ring, longEnds));
  if (isCoastAcrossSeam(ring, longEnds)) {
    // A tall ring that is valid as drawn could also be a band with uneven sides. An islet could not.
    const [, south, , north] = ringBox(ring);
    return shortWay(north - south > 5 && isSimple(ring) && !longEnds.some((end) => plainlyCrossesSeam(ring, end)));
  }
  const asDrawn = halveEdges(ring, drawnEnds);
  // A ring that crosses the seam must cross back, so two edges that disagree must not turn it into a polar cap.
  if (circlesPole(asDrawn) && !circlesPole(ring))
    return shortWay(isSimple(ring) && !longEnds.some((end) => plainlyCrossesSeam(ring, end)));
  // An edge that would cut through its own ring is a step across the seam.
  if (!isSimple(unwrap(asDrawn)) && isSimple(unwrap(ring))) return shortWay(circlesPole(ring));
  return {
    ring: asDrawn,
    doubtfulEdge: isLongWayDoubtful(ring, drawnEnds) ? describe(drawnEnds[0], false) : undefined,
  };
}
