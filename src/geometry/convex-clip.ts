import { sweep, swept } from "./ellipsoid.ts";
import type { Box, Ring } from "./shape.ts";

/** A ring as x, y, x, y…, without repeating its first point. */
export type Outline = number[];

export function flattened(ring: Ring): Outline {
  const outline: Outline = [];
  for (let i = 0; i < ring.length - 1; i++) outline.push(ring[i][0], ring[i][1]);
  return outline;
}

export function unflattened(outline: Outline): Ring {
  const ring: Ring = [];
  for (let i = 0; i < outline.length; i += 2) ring.push([outline[i], outline[i + 1]]);
  return ring.length > 0 ? [...ring, ring[0]] : ring;
}

/**
 * Sutherland-Hodgman: keeps what lies left of the line through (x, y) along (dx, dy). A concave ring may come
 * out with edges that run along the line and back, which enclose nothing and so do no harm to its area.
 */
function keepLeft(outline: Outline, x: number, y: number, dx: number, dy: number): Outline {
  const kept: Outline = [];
  let fromX = outline[outline.length - 2];
  let fromY = outline[outline.length - 1];
  let fromSide = dx * (fromY - y) - dy * (fromX - x);
  for (let i = 0; i < outline.length; i += 2) {
    const toX = outline[i];
    const toY = outline[i + 1];
    const toSide = dx * (toY - y) - dy * (toX - x);
    if (fromSide * toSide < 0) {
      const along = fromSide / (fromSide - toSide);
      kept.push(dx === 0 ? x : fromX + along * (toX - fromX), dy === 0 ? y : fromY + along * (toY - fromY));
    }
    if (toSide >= 0) kept.push(toX, toY);
    fromX = toX;
    fromY = toY;
    fromSide = toSide;
  }
  return kept;
}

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
  // Most often only one side cuts anything.
  let kept = south < box[1] ? keepLeft(outline, box[0], box[1], 1, 0) : outline;
  if (east > box[2]) kept = keepLeft(kept, box[2], box[1], 0, 1);
  if (north > box[3]) kept = keepLeft(kept, box[2], box[3], -1, 0);
  return west < box[0] ? keepLeft(kept, box[0], box[3], 0, -1) : kept;
}

/** Positive for an anticlockwise outline. */
export function planarArea(outline: Outline): number {
  let sum = 0;
  for (let i = 4; i < outline.length; i += 2) {
    sum +=
      (outline[i - 2] - outline[0]) * (outline[i + 1] - outline[1]) -
      (outline[i] - outline[0]) * (outline[i - 1] - outline[1]);
  }
  return sum / 2;
}

/** In km², of an outline in longitude and latitude; negative for a clockwise one. */
export function outlineKm2(outline: Outline): number {
  let area = 0;
  for (let i = 0, before = outline.length - 2; i < outline.length; before = i, i += 2) {
    sweep(outline[before] - outline[0], outline[before + 1], outline[i] - outline[0], outline[i + 1]);
    area += swept.area;
  }
  return area;
}

function isConvex(cell: Outline): boolean {
  const { length } = cell;
  for (let a = length - 4, b = length - 2, c = 0; c < length; a = b, b = c, c += 2) {
    if ((cell[b] - cell[a]) * (cell[c + 1] - cell[b + 1]) < (cell[b + 1] - cell[a + 1]) * (cell[c] - cell[b]))
      return false;
  }
  return true;
}

function convexOverlap(rings: Outline[], cell: Outline): number {
  let area = 0;
  for (let ring of rings) {
    for (let i = 0, before = cell.length - 2; i < cell.length && ring.length > 0; before = i, i += 2) {
      const dx = cell[i] - cell[before];
      const dy = cell[i + 1] - cell[before + 1];
      if (dx !== 0 || dy !== 0) ring = keepLeft(ring, cell[before], cell[before + 1], dx, dy);
    }
    area += outlineKm2(ring);
  }
  return area;
}

export function reversed(outline: Outline): Outline {
  return outline.map((_, i) => outline[outline.length - 2 - i + 2 * (i % 2)]);
}

/** The km² that a polygon's rings share with an anticlockwise cell. A concave cell is a fan of triangles, some of them negative. */
export function overlapKm2(rings: Outline[], cell: Outline): number {
  if (isConvex(cell)) return convexOverlap(rings, cell);
  let area = 0;
  for (let i = 2; i + 2 < cell.length; i += 2) {
    const triangle = [cell[0], cell[1], ...cell.slice(i, i + 4)];
    const turn = planarArea(triangle);
    if (turn !== 0) area += turn > 0 ? convexOverlap(rings, triangle) : -convexOverlap(rings, reversed(triangle));
  }
  return area;
}

/** Even-odd. Of outlines that share an edge, exactly one holds a point on it. */
export function outlineHolds(outline: Outline, x: number, y: number): boolean {
  let inside = false;
  for (let i = 0, before = outline.length - 2; i < outline.length; before = i, i += 2) {
    if (outline[i + 1] > y === outline[before + 1] > y) continue;
    const low = outline[i + 1] > y ? before : i;
    const high = i + before - low;
    if (
      x <
      outline[low] + ((y - outline[low + 1]) * (outline[high] - outline[low])) / (outline[high + 1] - outline[low + 1])
    )
      inside = !inside;
  }
  return inside;
}
