import { expect } from "vitest";

/** A box's area on WGS 84 in km², by the closed form that the product does not use. */
export function boxArea(west, south, east, north) {
  const [a, b] = [6378.137, 6356.752314245179];
  const e = Math.sqrt(1 - (b / a) ** 2);
  const zone = (lat) => {
    const sin = Math.sin((lat * Math.PI) / 180);
    return (b * b * (sin / (1 - e * e * sin * sin) + Math.atanh(e * sin) / e)) / 2;
  };
  return (((east - west) * Math.PI) / 180) * (zone(north) - zone(south));
}

/** From a flat list: lon, lat, lon, lat… */
export const ring = (...numbers) =>
  [...numbers, numbers[0], numbers[1]].flatMap((x, i, all) => (i % 2 ? [] : [[x, all[i + 1]]]));

export const rectangle = (west, south, east, north) => ring(west, south, east, south, east, north, west, north);

export const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });

/** A FeatureCollection of boxes, from [name, west, south, east, north]. */
export const boxes = (...named) => ({
  type: "FeatureCollection",
  features: named.map(([name, ...box]) => ({
    type: "Feature",
    properties: { name },
    geometry: polygon(rectangle(...box)),
  })),
});

/** Matches numbers, in lists too, to nine significant digits. */
export function near(value, digits = 9) {
  if (Array.isArray(value)) return value.map((item) => near(item, digits));
  return value === null ? null : expect.closeTo(value, digits - Math.ceil(Math.log10(Math.max(1, Math.abs(value)))));
}

export const weightedMean = (pairs) =>
  pairs.reduce((sum, [weight, x]) => sum + weight * x, 0) / pairs.reduce((sum, [weight]) => sum + weight, 0);
