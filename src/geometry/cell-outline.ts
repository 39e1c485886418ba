import { unwrapPolygon } from "./antimeridian.ts";
import { type Outline, outlineToRing, planarArea, reverseOutline, ringToOutline } from "./convex-clip.ts";
import { wrapLongitude } from "./shape.ts";

// A corner beyond this latitude is taken to lie on the pole.
const POLE_LATITUDE = 90 - 1e-6;

/**
 * Turns a cell's corners into an anticlockwise outline that does not jump at the antimeridian. The cell may contain or
 * touch a pole. The outline is empty if a corner is missing or the cell has no area.
 */
export function cellOutline(corners: Outline): Outline {
  let isOrdinary = true;
  for (let i = 0; i < corners.length; i += 2) {
    if (Number.isNaN(corners[i] + corners[i + 1])) return [];
    if (Math.abs(corners[i + 1]) > POLE_LATITUDE || Math.abs(corners[i] - corners[0]) > 90) isOrdinary = false;
  }
  const outline = isOrdinary ? corners : unwrapCorners(corners);
  const area = planarArea(outline);
  if (area > 0) return outline;
  return area < 0 ? reverseOutline(outline) : [];
}

/** Returns the outline of a cell that crosses the antimeridian, or that contains or touches a pole. */
function unwrapCorners(corners: Outline): Outline {
  const points = outlineToRing(corners).slice(0, -1);
  const pointAt = (i: number): number[] => points[(i + points.length) % points.length];
  const isPole = (i: number): boolean => Math.abs(pointAt(i)[1]) > POLE_LATITUDE;
  const vertices = points.flatMap(([lon, lat], i) => {
    if (!isPole(i)) return [[lon, lat]];
    // The longitude of a corner on the pole means nothing. The corner becomes an edge along the pole, between the
    // meridians of its two neighbours.
    const neighbours = [i - 1, i + 1].filter((neighbour) => !isPole(neighbour));
    return neighbours.map((neighbour) => [pointAt(neighbour)[0], Math.sign(lat) * 90]);
  });
  if (vertices.length < 3) return [];
  // The longitudes are wrapped first, so that an edge from 0 to 360 is not taken to circle the globe.
  const ring = [...vertices, vertices[0]].map(([lon, lat]) => [wrapLongitude(lon, -180), lat]);
  return ringToOutline(unwrapPolygon([ring])[0]);
}
