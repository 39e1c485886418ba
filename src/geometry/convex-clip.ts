import { edgeIntegrals, integrateEdge } from "./ellipsoid.ts";
import type { Box, Ring } from "./shape.ts";

/** A ring stored flat as x, y, x, y…, for speed. Unlike a `Ring`, an outline does not repeat its first point. */
export type Outline = number[];

export function ringToOutline(ring: Ring): Outline {
  const outline: Outline = [];
  for (let i = 0; i < ring.length - 1; i++) outline.push(ring[i][0], ring[i][1]);
  return outline;
}

export function outlineToRing(outline: Outline): Ring {
  const ring: Ring = [];
  for (let i = 0; i < outline.length; i += 2) ring.push([outline[i], outline[i + 1]]);
  return ring.length > 0 ? [...ring, ring[0]] : ring;
}

/**
 * Does one step of Sutherland-Hodgman clipping: returns the part of an outline to the left of the line through (x, y)
 * in the direction (dx, dy). A concave outline may come out with edges that run along the line and back. Such edges
 * enclose nothing, so the area is still right.
 */
function clipToHalfPlane(outline: Outline, x: number, y: number, dx: number, dy: number): Outline {
  const clipped: Outline = [];
  let fromX = outline[outline.length - 2];
  let fromY = outline[outline.length - 1];
  let fromSide = dx * (fromY - y) - dy * (fromX - x);
  for (let i = 0; i < outline.length; i += 2) {
    const toX = outline[i];
    const toY = outline[i + 1];
    const toSide = dx * (toY - y) - dy * (toX - x);
    // The edge crosses the line. On a horizontal or vertical line, the line's coordinate is copied to avoid rounding.
    if (fromSide * toSide < 0) {
      const fraction = fromSide / (fromSide - toSide);
      clipped.push(dx === 0 ? x : fromX + fraction * (toX - fromX), dy === 0 ? y : fromY + fraction * (toY - fromY));
    }
    if (toSide >= 0) clipped.push(toX, toY);
    fromX = toX;
    fromY = toY;
    fromSide = toSide;
  }
  return clipped;
}

/** Returns the part of an outline that lies inside a box. */
export function clipToBox(outline: Outline, box: Box): Outline {
  let west = Infinity;
  let south = Infinity;
  let east = -Infinity;
  let north = -Infinity;
  for (let i = 0; i < outline.length; i += 2) {
    if (outline[i] < west) west = outline[i];
    if (outline[i] > east) east = outline[i];
    if (outline[i + 1] < south) south = outline[i + 1];
    if (outline[i + 1] > north) north = outline[i + 1];
  }
  // Usually only one side of the box cuts the outline, so the other sides are skipped.
  let clipped = south < box[1] ? clipToHalfPlane(outline, box[0], box[1], 1, 0) : outline;
  if (east > box[2]) clipped = clipToHalfPlane(clipped, box[2], box[1], 0, 1);
  if (north > box[3]) clipped = clipToHalfPlane(clipped, box[2], box[3], -1, 0);
  return west < box[0] ? clipToHalfPlane(clipped, box[0], box[3], 0, -1) : clipped;
}

/** Returns an outline's area in the plane, by the shoelace formula. The area is negative for a clockwise outline. */
export function planarArea(outline: Outline): number {
  let sum = 0;
  for (let i = 4; i < outline.length; i += 2) {
    sum +=
      (outline[i - 2] - outline[0]) * (outline[i + 1] - outline[1]) -
      (outline[i] - outline[0]) * (outline[i - 1] - outline[1]);
  }
  return sum / 2;
}

/** Returns the area in km² of an outline in longitude and latitude. The area is negative for a clockwise outline. */
export function outlineAreaKm2(outline: Outline): number {
  let area = 0;
  for (let i = 0, previous = outline.length - 2; i < outline.length; previous = i, i += 2) {
    integrateEdge(outline[previous] - outline[0], outline[previous + 1], outline[i] - outline[0], outline[i + 1]);
    area += edgeIntegrals.area;
  }
  return area;
}

/** Returns whether an anticlockwise outline never turns right. */
function isConvex(cell: Outline): boolean {
  const { length } = cell;
  for (let a = length - 4, b = length - 2, c = 0; c < length; a = b, b = c, c += 2) {
    if ((cell[b] - cell[a]) * (cell[c + 1] - cell[b + 1]) < (cell[b + 1] - cell[a + 1]) * (cell[c] - cell[b]))
      return false;
  }
  return true;
}

/** Returns the km² that a polygon's rings share with a convex cell, by clipping them to each edge of the cell. */
function convexOverlapKm2(rings: Outline[], cell: Outline): number {
  let area = 0;
  for (let ring of rings) {
    for (let i = 0, previous = cell.length - 2; i < cell.length && ring.length > 0; previous = i, i += 2) {
      const dx = cell[i] - cell[previous];
      const dy = cell[i + 1] - cell[previous + 1];
      if (dx !== 0 || dy !== 0) ring = clipToHalfPlane(ring, cell[previous], cell[previous + 1], dx, dy);
    }
    area += outlineAreaKm2(ring);
  }
  return area;
}

/** Returns an outline with its points in the opposite order. */
export function reverseOutline(outline: Outline): Outline {
  return outline.map((_, i) => outline[outline.length - 2 - i + 2 * (i % 2)]);
}

/** Returns the km² that a polygon's rings share with an anticlockwise cell. */
export function overlapKm2(rings: Outline[], cell: Outline): number {
  if (isConvex(cell)) return convexOverlapKm2(rings, cell);
  // Clipping needs a convex window, so a concave cell is cut into a fan of triangles. The fan reaches outside the
  // cell, and its clockwise triangles subtract that excess.
  let area = 0;
  for (let i = 2; i + 2 < cell.length; i += 2) {
    const triangle = [cell[0], cell[1], ...cell.slice(i, i + 4)];
    const signedArea = planarArea(triangle);
    if (signedArea === 0) continue;
    if (signedArea > 0) area += convexOverlapKm2(rings, triangle);
    else area -= convexOverlapKm2(rings, reverseOutline(triangle));
  }
  return area;
}

/**
 * Returns whether an outline contains a point, by ray casting with the even-odd rule. A point on an edge that two
 * outlines share is inside exactly one of them.
 */
export function outlineContains(outline: Outline, x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, previous = outline.length - 2; i < outline.length; previous = i, i += 2) {
    if (outline[i + 1] > y === outline[previous + 1] > y) continue;
    // The crossing is computed from the edge's lower end, so that both outlines on an edge round it alike.
    const low = outline[i + 1] > y ? previous : i;
    const high = i + previous - low;
    const crossingX =
      outline[low] + ((y - outline[low + 1]) * (outline[high] - outline[low])) / (outline[high + 1] - outline[low + 1]);
    if (x < crossingX) inside = !inside;
  }
  return inside;
}
