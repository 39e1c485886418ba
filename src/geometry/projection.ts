import { createRequire } from "node:module";
import type Proj4 from "proj4";
import { badInput, messageOf, quote } from "../errors.ts";
import type { Point, Ring } from "./shape.ts";

/** Between a plane and longitude and latitude on WGS 84. Where there is no such place, both give NaN. */
export interface Projection {
  toLonLat(x: number, y: number): Point;
  fromLonLat(lon: number, lat: number): Point;
  isGeographic: boolean;
}

// Loaded on first use, since most data are in degrees.
const require = createRequire(import.meta.url);

/** From a PROJ string or WKT. */
export function projectionOf(definition: string): Projection {
  const proj4: typeof Proj4 = require("proj4");
  let parsed: InstanceType<typeof Proj4.Proj>;
  try {
    parsed = new proj4.Proj(definition);
  } catch (error) {
    throw badInput(
      `its coordinate system ${quote(definition)} is not understood (${messageOf(error).slice(0, 80)}). Give it as crs (--crs EPSG:NUMBER)`,
    );
  }
  const converter = proj4(parsed, proj4.WGS84);
  const safely =
    (convert: (point: Point) => Point) =>
    (x: number, y: number): Point => {
      try {
        const [a, b] = convert([x, y]);
        if (Number.isFinite(a + b)) return [a, b];
      } catch {
        // proj4 throws for some points beyond a projection's domain, and gives null for others.
      }
      return [Number.NaN, Number.NaN];
    };
  return {
    toLonLat: safely(converter.forward),
    fromLonLat: safely(converter.inverse),
    isGeographic: parsed.names.includes("longlat"),
  };
}

// 2¹⁴ pieces of one edge follow any real curve. Only a singular point asks for more.
const DEEPEST = 14;

/** A ring whose edges are straight on one side of `convert`, with as many points as keep them true on the other. */
export function convertRing(
  ring: Ring,
  convert: (x: number, y: number) => Point,
  isStraight: (from: Point, middle: Point, to: Point) => boolean,
): Ring {
  const result = [convert(ring[0][0], ring[0][1])];
  const follow = (a: Point, b: Point, from: Point, to: Point, depth: number): void => {
    const halfway = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const middle = convert(halfway[0], halfway[1]);
    // An edge that bends both ways passes through its own middle, so a second point is tried too.
    const isDone =
      depth === DEEPEST ||
      Number.isNaN(from[0] + middle[0] + to[0]) ||
      (isStraight(from, middle, to) &&
        isStraight(from, convert((a[0] + halfway[0]) / 2, (a[1] + halfway[1]) / 2), middle));
    if (isDone) return void result.push(to);
    follow(a, halfway, from, middle, depth + 1);
    follow(halfway, b, middle, to, depth + 1);
  };
  for (let i = 1; i < ring.length; i++)
    follow(ring[i - 1], ring[i], result[result.length - 1], convert(ring[i][0], ring[i][1]), 0);
  return result;
}

// A tenth of a metre.
const TOLERANCE_DEGREES = 1e-6;

const eastOf = (lon: number, origin: number): number => lon - origin - 360 * Math.round((lon - origin) / 360);

/** A projected ring in longitude and latitude. */
export const unprojectRing = (ring: Ring, { toLonLat }: Projection): Ring =>
  convertRing(ring, toLonLat, (from, middle, to) => {
    const east = (eastOf(middle[0], from[0]) - eastOf(to[0], from[0]) / 2) * Math.cos((middle[1] * Math.PI) / 180);
    return Math.hypot(east, middle[1] - (from[1] + to[1]) / 2) < TOLERANCE_DEGREES;
  });
