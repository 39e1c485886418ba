import type { Ring, Shape } from "./shape.ts";

// WGS 84, in kilometres.
const SEMI_MAJOR = 6378.137;
const FLATTENING = 1 / 298.257223563;
const E2 = FLATTENING * (2 - FLATTENING);
const RADIAN = Math.PI / 180;
const DENSITY = SEMI_MAJOR ** 2 * (1 - E2) * RADIAN ** 2;

// Three-point Gauss-Legendre is exact to rounding over this many degrees of latitude.
const LONGEST_PIECE = 0.5;
const NODE = Math.sqrt(0.15);

/** Square kilometres per square degree at a latitude. */
export function density(lat: number): number {
  const cos = Math.cos(lat * RADIAN);
  const denominator = 1 - E2 + E2 * cos * cos;
  return (DENSITY * cos) / (denominator * denominator);
}

/** What `sweep` last found. Shared, because the clipper calls it once for every piece of every edge. */
export const swept = {
  /** ∫ density dy: the area of a strip one degree wide. */
  strip: 0.5,
  /** ∫ x · density dy: the area between the edge and x = 0. */
  area: 0.5,
};

/** Integrates along a straight edge. Both results are negative where it runs south. */
export function sweep(x0: number, y0: number, x1: number, y1: number): void {
  const pieces = Math.ceil(Math.abs(y1 - y0) / LONGEST_PIECE);
  const dx = (x1 - x0) / pieces;
  const dy = (y1 - y0) / pieces;
  let strip = 0;
  let area = 0;
  for (let piece = 0.5; piece < pieces; piece++) {
    const y = y0 + piece * dy;
    const before = density(y - NODE * dy);
    const after = density(y + NODE * dy);
    const mean = (5 * (before + after) + 8 * density(y)) / 18;
    strip += mean * dy;
    area += ((x0 + piece * dx) * mean + (5 / 18) * NODE * dx * (after - before)) * dy;
  }
  swept.strip = strip;
  swept.area = area;
}

/** The area of one degree of longitude between two parallels. */
export function stripKm2(south: number, north: number): number {
  sweep(0, south, 0, north);
  return swept.strip;
}

/** By Green's theorem; negative for a clockwise ring. */
export function ringAreaKm2(ring: Ring): number {
  const origin = ring[0][0];
  let area = 0;
  for (let i = 1; i < ring.length; i++) {
    sweep(ring[i - 1][0] - origin, ring[i - 1][1], ring[i][0] - origin, ring[i][1]);
    area += swept.area;
  }
  return area;
}

export function areaKm2(shape: Shape): number {
  let area = 0;
  for (const polygon of shape) for (const ring of polygon) area += ringAreaKm2(ring);
  return area;
}

/** A point on the ellipsoid, in kilometres from the Earth's centre. */
export function inSpace([lon, lat]: number[]): number[] {
  const [sin, cos] = [Math.sin(lat * RADIAN), Math.cos(lat * RADIAN)];
  const radius = SEMI_MAJOR / Math.sqrt(1 - E2 * sin * sin);
  return [radius * cos * Math.cos(lon * RADIAN), radius * cos * Math.sin(lon * RADIAN), radius * (1 - E2) * sin];
}

/** In a straight line, which is within a metre of the distance over the surface up to 100 km. */
export function chordKm(one: number[], other: number[]): number {
  const [a, b] = [inSpace(one), inSpace(other)];
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}
