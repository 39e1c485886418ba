import { range } from "../arrays.ts";
import { unwrap } from "./antimeridian.ts";
import type { Cells } from "./cells.ts";
import { chordKm } from "./ellipsoid.ts";
import { type Box, boxRing, oriented, type Point, type Shape } from "./shape.ts";
import { weighedCells } from "./weights.ts";

const RADIAN = Math.PI / 180;
const MEAN_RADIUS = 6371.0088;
// No degree of latitude is shorter.
const LEAST_DEGREE_KM = 110.5;
const CIRCLE_CORNERS = 48;

/** Along the ellipsoid: its chord, bent by the Earth's mean radius. Within 20 m up to 1,000 km. */
export const distanceKm = (one: Point, other: Point): number =>
  2 * MEAN_RADIUS * Math.asin(Math.min(1, chordKm(one, other) / (2 * MEAN_RADIUS)));

/** Kilometres east and north from one point to another close by. */
export function offsetKm([lon, lat]: Point, [toLon, toLat]: Point): [east: number, north: number] {
  const [turn, from, to] = [(toLon - lon) * RADIAN, lat * RADIAN, toLat * RADIAN];
  // The ellipsoid's two radii of curvature differ by this ratio.
  const squash = 0.99330562 / (1 - 0.00669438 * Math.sin(from) ** 2);
  const east = Math.cos(to) * Math.sin(turn);
  const north = squash * (Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(turn));
  const scale = distanceKm([lon, lat], [toLon, toLat]) / Math.hypot(east, north) || 0;
  return [east * scale, north * scale];
}

function towards([lon, lat]: Point, bearing: number, km: number): Point {
  const [arc, from] = [km / MEAN_RADIUS, lat * RADIAN];
  const sin = Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(bearing);
  const turn = Math.atan2(
    Math.sin(bearing) * Math.sin(arc),
    Math.cos(from) * Math.cos(arc) - Math.sin(from) * Math.sin(arc) * Math.cos(bearing),
  );
  return [lon + turn / RADIAN, Math.asin(sin) / RADIAN];
}

/** A polygon with the area of the circle. */
export function circleAround(centre: Point, km: number): Shape {
  const angle = (2 * Math.PI) / CIRCLE_CORNERS;
  const radius = km * Math.sqrt(angle / Math.sin(angle));
  const ring = range(CIRCLE_CORNERS).map((i) =>
    towards(centre, i * angle, radius ** 2 / distanceKm(centre, towards(centre, i * angle, radius))),
  );
  return [oriented(unwrap([[...ring, ring[0]]]))];
}

/** A box that holds all within a distance of the point. It may run on past ±180. */
export function boxAround([lon, lat]: Point, km: number): Box {
  const reach = km / LEAST_DEGREE_KM;
  const [south, north] = [Math.max(-90, lat - reach), Math.min(90, lat + reach)];
  const across = Math.min(180, reach / Math.cos(Math.max(-south, north) * RADIAN));
  return [lon - across, south, lon + across, north];
}

/** The cells whose centres lie within a distance of the point, nearest first. */
export function cellsNear(cells: Cells, point: Point, km: number): { cell: number; km: number }[] {
  return [...new Set(weighedCells(cells.overlaps([[boxRing(boxAround(point, km))]])))]
    .map((cell) => ({ cell, km: distanceKm(point, cells.centreOf(cell)) }))
    .filter((near) => near.km <= km)
    .sort((a, b) => a.km - b.km || a.cell - b.cell);
}
