import { createRequire } from "node:module";
import { badInput, quote } from "../errors.ts";

// A coordinate system is kept as the PROJ string or WKT that proj4 reads rightly.

const require = createRequire(import.meta.url);

export const LON_LAT = "+proj=longlat +datum=WGS84";

// The register replaces these two by their WGS 84 successors, but sea-ice data are still on the Hughes ellipsoid.
const HUGHES_RADIUS = 6_378_273;
const HUGHES = `+a=${HUGHES_RADIUS} +b=6356889.449`;
const CODES: Record<number, string> = {
  4326: LON_LAT,
  3411: `+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 ${HUGHES}`,
  3412: `+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=0 ${HUGHES}`,
};

// The register drops the mark of an oblique Mercator that counts from its natural origin, and mistakes two yards.
const FROM_NATURAL_ORIGIN = [
  3078, 3079, 3167, 3168, 3375, 3376, 3468, 3591, 5247, 6394, 6497, 6808, 6809, 6810, 6811, 6840, 6841, 6842, 6843,
  24571, 26731, 26931, 29874,
];
const YARDS: [codes: number[], metres: number][] = [
  [[5472], 0.9143917962],
  [[24370, 24371, 24372, 24373, 24374, 24382], 0.914398530744441],
];

// The semi-major axis and the inverse flattening.
const WKT_FIGURE = /(?:SPHEROID|ELLIPSOID)\["[^"]*",\s*([\d.]+),\s*([\d.]+)/;

interface Registered {
  proj4: string;
  errors: object;
  isGCS: boolean;
  conversionParameters: { x: number };
}

export const unreadCrs = (cause: string): Error =>
  badInput(`its coordinate system ${cause}, which is not read. Reproject it with gdalwarp or ogr2ogr -t_srs EPSG:4326`);

/** The register is large, so it is loaded on first use. */
export function registered(code: number): { crs: string; isInGrads: boolean } {
  if (CODES[code]) return { crs: CODES[code], isInGrads: false };
  const found: Registered = require("geotiff-geokeys-to-proj4").toProj4({ ProjectedCSTypeGeoKey: code });
  if (Object.keys(found.errors).length > 0)
    throw badInput(`the coordinate system EPSG:${code} is not known. Give it as a PROJ string or WKT in crs (--crs)`);
  // Files put east first, whatever the register says.
  let crs = found.proj4.replace(/ \+axis=[enu]+\b/, "").replace(" +lat_ts ", " ");
  if (FROM_NATURAL_ORIGIN.includes(code)) crs += " +no_uoff";
  if (crs.includes("labrd")) crs = crs.replace("+alpha", "+azi").replace("+lonc", "+lon_0");
  const [, yard] = YARDS.find(([codes]) => codes.includes(code)) ?? [];
  if (yard) crs = crs.replace(/(?<=to_meter=)\S+/, String(yard));
  return { crs, isInGrads: found.isGCS && found.conversionParameters.x !== 1 };
}

/** proj4 passes over the direction of the axes, and so would mirror the map. */
function requireEastNorth(crs: string): string {
  const isPolar = /stereographic|azimuthal/i.test(crs);
  if (
    /PROJECTION\["Krovak"\](?!.*(AXIS\["[^"]*",\s*east|"X_Scale",\s*-1))/is.test(crs) ||
    /\+axis=\w*[ws]|(South|West).Orientated/i.test(crs) ||
    (!isPolar && /AXIS\["[^"]*",\s*(west|south)/i.test(crs))
  )
    throw unreadCrs("counts westward or southward");
  return crs;
}

export function crsOfCode(code: number): string {
  const { crs, isInGrads } = registered(code);
  if (isInGrads) throw unreadCrs("is in grads");
  return requireEastNorth(crs);
}

/** Mends the WKT that proj4 reads wrongly without a word, and refuses what cannot be mended. */
function mendedWkt(wkt: string): string {
  const [, code] = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(wkt) ?? [];
  if (/pole rotation|ob_tran|rotated_pole|UNIT\["grad/i.test(wkt) && !wkt.startsWith("PROJC")) {
    throw badInput(
      "its coordinate system has a rotated pole or is in grads, which is not read from WKT. Give it as a PROJ string in crs (--crs)",
    );
  }
  if (code && /oblique mercator|cylindrical.equal.area|pole rotation/i.test(wkt)) return crsOfCode(Number(code));
  if (/METHOD\[".*(oblique mercator|pole rotation|ob_tran)/is.test(wkt))
    throw badInput("its oblique coordinate system is not read from WKT 2. Give it as crs (--crs EPSG:NUMBER)");
  if (/Stereographic_(North|South)_Pole/i.test(wkt)) {
    return wkt
      .replace(/Stereographic_(North|South)_Pole/i, "Polar_Stereographic")
      .replace(/Standard_Parallel_1/i, "latitude_of_origin");
  }
  const [, method = ""] = /(?:PROJECTION|METHOD)\["([^"]*)/.exec(wkt) ?? [];
  if (/Cylindrical.Equal.Area|Behrmann/i.test(method)) {
    const parameter = (names: string): string =>
      new RegExp(`"(?:${names})",\\s*([-\\d.e]+)`, "i").exec(wkt)?.[1] ?? "0";
    const [, a, rf] = WKT_FIGURE.exec(wkt) ?? [];
    const origin = `+lon_0=${parameter("central_meridian|Longitude of natural origin")} +x_0=${parameter("false.easting")} +y_0=${parameter("false.northing")}`;
    const parallel = /Behrmann/i.test(method) ? 30 : parameter("standard_parallel_1|Latitude of 1st standard parallel");
    return `+proj=cea +lat_ts=${parallel} ${origin} +a=${a} ${Number(rf) ? `+rf=${rf}` : `+b=${a}`}`;
  }
  return wkt
    .replace(/Mercator_2SP|(?<=METHOD\[")Mercator \(variant B\)/i, "Mercator")
    .replace(/"Longitude_Of_Origin"/i, '"Central_Meridian"');
}

/** From an EPSG code in any usual spelling, a PROJ string, or WKT. */
export function parseCrs(given: string): string {
  const text = given.replaceAll("\0", "").trim();
  if (/CRS:?84$|^WGS ?84$/i.test(text)) return LON_LAT;
  const [, code] = /^(?:\+init=)?(?:.*EPSG.*[:/#])?(\d{4,6})$/i.exec(text) ?? [];
  if (code) return crsOfCode(Number(code));
  if (text.startsWith("+")) return requireEastNorth(text);
  if (/^[A-Z_]+\s*\[/.test(text)) return mendedWkt(requireEastNorth(text));
  throw badInput(
    `${quote(text)} is not a coordinate system. Give an EPSG code such as EPSG:3005, a PROJ string or WKT`,
  );
}

/** proj4 has no grids of datum shifts, and for many older datums not even an average one. */
export function hasOldDatum(crs: string): boolean {
  const [, major, other] = WKT_FIGURE.exec(crs) ?? /\+a=([\d.]+) \+(?:b|rf)=([\d.]+)/.exec(crs) ?? [];
  if (!major) return /\+(ellps|datum)=(?!WGS|GRS80|NAD83|sphere)/.test(crs);
  // Spheres and the Hughes ellipsoid are figures for a projection, with positions from satellites or models.
  const isFigureOnly = major === other || Number(other) === 0 || Number(major) === HUGHES_RADIUS;
  return Math.abs(Number(major) - 6_378_137) > 2 && !isFigureOnly;
}
