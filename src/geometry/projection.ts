import { createRequire } from "node:module";
import type Proj4 from "proj4";
import { badInput, messageOf, quote } from "../errors.ts";
import { longitudeNear } from "./longitude.ts";
import type { Point, Ring } from "./shape.ts";

/** Between a plane and longitude and latitude on WGS 84. Where there is no such place, both give NaN. */
export interface Projection {
  toLonLat(x: number, y: number): Point;
  fromLonLat(lon: number, lat: number): Point;
  isGeographic: boolean;
  /** The plane may be torn along the meridian opposite this one. */
  centralMeridian?: number;
  /** How far x goes in one turn of the globe, where that is the same everywhere. */
  period?: number;
}

type Parsed = InstanceType<typeof Proj4.Proj> &
  Partial<Record<"lat_ts" | "lat1" | "long0" | "from_greenwich" | "es", number>> & {
    a: number;
    b: number;
    init(): void;
  };

const isAmong = ({ names }: Parsed, ...wanted: string[]): boolean => wanted.some((name) => names.includes(name));

/** Of these two, proj4 overlooks a standard parallel. And rasters in plate carrée are made by the sphere's formulas, as in PROJ 9.1. */
function mendCylinder(parsed: Parsed): void {
  if (!isAmong(parsed, "merc", "eqc")) return;
  parsed.lat_ts ||= parsed.lat1;
  if (isAmong(parsed, "eqc")) parsed.es = 0;
  parsed.init();
}

/**
 * The definition on the sphere that PROJ puts in place of its ellipsoid, where it does: proj4 either keeps the
 * ellipsoid or shifts the latitudes as if the datum had changed.
 */
function onSphere(definition: string, parsed: Parsed): string | undefined {
  const { a, b } = parsed;
  if (!(a > b)) return undefined;
  const isWkt = !definition.startsWith("+");
  const isEqualArea = isWkt ? isAmong(parsed, "mill", "vandg") : /\+R_A\b/.test(definition);
  const isTangent = isAmong(parsed, "ortho") && /\+f=0(\s|$)|\(Spherical\)|GEOGCS\["GCS_|"ESRI"/.test(definition);
  if (!isEqualArea && !isTangent) return undefined;
  const e = Math.sqrt(1 - (b / a) ** 2);
  const radius = isEqualArea ? Math.sqrt((a * a + (b * b * Math.atanh(e)) / e) / 2) : a;
  return isWkt
    ? definition
        .replace(/(?<=(?:SPHEROID|ELLIPSOID)\["[^"]*",)[^,]+,[^,\]]+/, `${radius},0`)
        .replace(/(?<=(?:DATUM|GEOGCR?S)\[")[^"]*/g, "Sphere")
    : `${definition.replace(/\+(R_A|datum|ellps|towgs84|a|b|f|rf)\b\S*/g, "")} +a=${radius} +b=${radius}`;
}

// Loaded on first use, since most data are in degrees.
const require = createRequire(import.meta.url);

/** PROJ lets a rotated pole's own longitude be left out, and proj4 does not. */
const withDefaults = (definition: string): string =>
  /\+o_lat_p/.test(definition) && !/\+o_lon_p/.test(definition) ? `${definition} +o_lon_p=0` : definition;

/** From a PROJ string or WKT. */
export function projectionOf(definition: string): Projection {
  const proj4: typeof Proj4 = require("proj4");
  let parsed: Parsed;
  try {
    parsed = new proj4.Proj(withDefaults(definition)) as Parsed;
  } catch (error) {
    throw badInput(
      `its coordinate system ${quote(definition)} is not understood (${messageOf(error).slice(0, 80)}). Give it as crs (--crs EPSG:NUMBER)`,
    );
  }
  const spherical = onSphere(definition, parsed);
  if (spherical) parsed = new proj4.Proj(spherical) as Parsed;
  mendCylinder(parsed);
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
  const fromLonLat = safely(converter.inverse);
  const centralMeridian = (((parsed.long0 || 0) + (parsed.from_greenwich || 0)) * 180) / Math.PI;
  const isGeographic = isAmong(parsed, "longlat");
  const period =
    isGeographic || /o_proj=l[ao]/.test(definition)
      ? 360
      : isAmong(parsed, "merc", "eqc", "cea", "mill")
        ? 2 * (fromLonLat(centralMeridian + 90, 0)[0] - fromLonLat(centralMeridian - 90, 0)[0])
        : undefined;
  return { toLonLat: safely(converter.forward), fromLonLat, isGeographic, centralMeridian, period };
}

/** A plane that repeats, taken for the one turn around a point. So a grid may run on past 180°, or be counted from 0 to 360. */
export function centredOn(projection: Projection, x: number, y: number): Projection {
  const { period } = projection;
  if (!period) return projection;
  return {
    ...projection,
    centralMeridian: projection.toLonLat(x, y)[0],
    fromLonLat(lon, lat) {
      const [east, north] = projection.fromLonLat(lon, lat);
      return [east - period * Math.round((east - x) / period), north];
    },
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

const eastOf = (lon: number, origin: number): number => longitudeNear(lon - origin);

/** A projected ring in longitude and latitude. */
export const unprojectRing = (ring: Ring, { toLonLat }: Projection): Ring =>
  convertRing(ring, toLonLat, (from, middle, to) => {
    const east = (eastOf(middle[0], from[0]) - eastOf(to[0], from[0]) / 2) * Math.cos((middle[1] * Math.PI) / 180);
    return Math.hypot(east, middle[1] - (from[1] + to[1]) / 2) < TOLERANCE_DEGREES;
  });
