import { unwrap } from "./antimeridian.ts";
import { flattened, type Outline, planarArea, reversed, unflattened } from "./convex-clip.ts";
import { wrapLongitude } from "./shape.ts";

const POLE = 90 - 1e-6;

/** A cell's corners as an anticlockwise outline that does not jump at the antimeridian. It may hold or touch a pole. */
export function cellOutline(corners: Outline): Outline {
  let isPlain = true;
  for (let i = 0; i < corners.length; i += 2) {
    if (Number.isNaN(corners[i] + corners[i + 1])) return [];
    if (Math.abs(corners[i + 1]) > POLE || Math.abs(corners[i] - corners[0]) > 90) isPlain = false;
  }
  const outline = isPlain ? corners : aroundSeam(corners);
  const area = planarArea(outline);
  return area > 0 ? outline : area < 0 ? reversed(outline) : [];
}

function aroundSeam(corners: Outline): Outline {
  const points = unflattened(corners).slice(0, -1);
  const at = (i: number): number[] => points[(i + points.length) % points.length];
  const isPole = (i: number): boolean => Math.abs(at(i)[1]) > POLE;
  // A corner on the pole has no longitude of its own: the cell's two sides meet there.
  const opened = points.flatMap(([lon, lat], i) =>
    isPole(i)
      ? [i - 1, i + 1].filter((beside) => !isPole(beside)).map((beside) => [at(beside)[0], Math.sign(lat) * 90])
      : [[lon, lat]],
  );
  if (opened.length < 3) return [];
  // Each longitude is first brought beside the one before, so that 0 and 360 are no whole turn.
  const ring = [...opened, opened[0]].map(([lon, lat]) => [wrapLongitude(lon, -180), lat]);
  return flattened(unwrap([ring])[0]);
}
