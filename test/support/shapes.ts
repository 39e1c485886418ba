import { expect } from "vitest";

/** Returns a box's area on WGS 84 in km². Tidegate does not use this closed formula, so it is an independent check. */
export function boxArea(west, south, east, north) {
  // The ellipsoid has the semi-axes a and b, in km, and the eccentricity e.
  const a = 6378.137;
  const b = 6356.752314245179;
  const e = Math.sqrt(1 - (b / a) ** 2);
  const areaFromEquatorPerRadian = (lat) => {
    const sin = Math.sin((lat * Math.PI) / 180);
    return (b * b * (sin / (1 - e * e * sin * sin) + Math.atanh(e * sin) / e)) / 2;
  };
  return (((east - west) * Math.PI) / 180) * (areaFromEquatorPerRadian(north) - areaFromEquatorPerRadian(south));
}

/** Builds a closed ring from a flat list of coordinates: lon, lat, lon, lat and so on. */
export const ring = (...numbers) =>
  [...numbers, numbers[0], numbers[1]].flatMap((x, i, all) => (i % 2 ? [] : [[x, all[i + 1]]]));

export const rectangle = (west, south, east, north) => ring(west, south, east, south, east, north, west, north);

export const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });

/** Builds a FeatureCollection of boxes. Each argument is [name, west, south, east, north]. */
export const boxes = (...named) => ({
  type: "FeatureCollection",
  features: named.map(([name, ...box]) => ({
    type: "Feature",
    properties: { name },
    geometry: polygon(rectangle(...box)),
  })),
});

/** Returns a matcher for a number, or for nested lists of numbers, to `digits` significant digits. */
export function near(value, digits = 9) {
  if (Array.isArray(value)) return value.map((item) => near(item, digits));
  return value === null ? null : expect.closeTo(value, digits - Math.ceil(Math.log10(Math.max(1, Math.abs(value)))));
}

/** Returns the weighted mean of a list of [weight, value] pairs. */
export const weightedMean = (pairs) =>
  pairs.reduce((sum, [weight, x]) => sum + weight * x, 0) / pairs.reduce((sum, [weight]) => sum + weight, 0);
