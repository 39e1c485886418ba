import { createRequire } from "node:module";
import { badInput, quote } from "../errors.ts";

// A coordinate reference system (CRS) is stored as a PROJ string or WKT, corrected so that proj4 reads it properly.

const require = createRequire(import.meta.url);

export const LON_LAT = "+proj=longlat +datum=WGS84";

// The EPSG registry replaces 3411 and 3412 by their WGS 84 successors, but sea-ice data still use the Hughes ellipsoid.
const HUGHES_RADIUS = 6_378_273;
const HUGHES = `+a=${HUGHES_RADIUS} +b=6356889.449`;
const CRS_OVERRIDES: Record<number, string> = {
  4326: LON_LAT,
  3411: `+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 ${HUGHES}`,
  3412: `+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=0 ${HUGHES}`,
};

// These oblique Mercator systems count from their natural origin. Our copy of the registry omits that (+no_uoff).
const NATURAL_ORIGIN_CODES = [
  3078, 3079, 3167, 3168, 3375, 3376, 3468, 3591, 5247, 6394, 6497, 6808, 6809, 6810, 6811, 6840, 6841, 6842, 6843,
  24571, 26731, 26931, 29874,
];
// Our copy of the registry has the wrong length for the yards that these systems use.
const YARD_CORRECTIONS = [
  { codes: [5472], metres: 0.9143917962 },
  { codes: [24370, 24371, 24372, 24373, 24374, 24382], metres: 0.914398530744441 },
];

// This pattern captures an ellipsoid's semi-major axis and inverse flattening.
const WKT_ELLIPSOID = /(?:SPHEROID|ELLIPSOID)\["[^"]*",\s*([\d.]+),\s*([\d.]+)/;

interface RegistryEntry {
  proj4: string;
  errors: object;
  isGCS: boolean;
  conversionParameters: { x: number };
}

/** Returns the error for a coordinate system that is not supported. `cause` continues "its coordinate system". */
export const unsupportedCrs = (cause: string): Error =>
  badInput(`its coordinate system ${cause}, which is not read. Reproject it with gdalwarp or ogr2ogr -t_srs EPSG:4326`);

/** Returns the PROJ string for an EPSG code, and whether its angles are in grads rather than degrees. */
export function lookUpEpsg(code: number): { crs: string; isInGrads: boolean } {
  if (CRS_OVERRIDES[code]) return { crs: CRS_OVERRIDES[code], isInGrads: false };
  // The registry is large, so it is loaded on first use.
  const entry: RegistryEntry = require("geotiff-geokeys-to-proj4").toProj4({ ProjectedCSTypeGeoKey: code });
  if (Object.keys(entry.errors).length > 0)
    throw badInput(`the coordinate system EPSG:${code} is not known. Give it as a PROJ string or WKT instead`);
  // Files put the easting first, whatever axis order the registry gives.
  let crs = entry.proj4.replace(/ \+axis=[enu]+\b/, "").replace(" +lat_ts ", " ");
  if (NATURAL_ORIGIN_CODES.includes(code)) crs += " +no_uoff";
  // The Laborde projection has other names for two parameters than the oblique Mercator has.
  if (crs.includes("labrd")) crs = crs.replace("+alpha", "+azi").replace("+lonc", "+lon_0");
  const yard = YARD_CORRECTIONS.find(({ codes }) => codes.includes(code));
  if (yard) crs = crs.replace(/(?<=to_meter=)\S+/, String(yard.metres));
  return { crs, isInGrads: entry.isGCS && entry.conversionParameters.x !== 1 };
}

/** Returns `crs`, or throws if an axis points west or south. proj4 ignores that, and so would mirror the map. */
function requireEastNorth(crs: string): string {
  // The Krovak projection counts south and west unless its definition says otherwise.
  const isMirroredKrovak = /PROJECTION\["Krovak"\](?!.*(AXIS\["[^"]*",\s*east|"X_Scale",\s*-1))/is.test(crs);
  const isDeclaredMirrored = /\+axis=\w*[ws]|(South|West).Orientated/i.test(crs);
  // Both axes of a polar projection may be described as pointing south without being mirrored.
  const isPolar = /stereographic|azimuthal/i.test(crs);
  const hasMirroredAxis = !isPolar && /AXIS\["[^"]*",\s*(west|south)/i.test(crs);
  if (isMirroredKrovak || isDeclaredMirrored || hasMirroredAxis) throw unsupportedCrs("counts westward or southward");
  return crs;
}

/** Returns the PROJ string for an EPSG code. Throws if the code is unknown or its system is not supported. */
export function crsFromEpsg(code: number): string {
  const { crs, isInGrads } = lookUpEpsg(code);
  if (isInGrads) throw unsupportedCrs("is in grads");
  return requireEastNorth(crs);
}

/** Rewrites the WKT of a cylindrical equal-area projection as a PROJ string. `method` is the projection's WKT name. */
function equalAreaProjString(wkt: string, method: string): string {
  const parameter = (names: string): string => new RegExp(`"(?:${names})",\\s*([-\\d.e]+)`, "i").exec(wkt)?.[1] ?? "0";
  const [, semiMajor, inverseFlattening] = WKT_ELLIPSOID.exec(wkt) ?? [];
  const meridian = parameter("central_meridian|Longitude of natural origin");
  const origin = `+lon_0=${meridian} +x_0=${parameter("false.easting")} +y_0=${parameter("false.northing")}`;
  const parallel = /Behrmann/i.test(method) ? 30 : parameter("standard_parallel_1|Latitude of 1st standard parallel");
  // An inverse flattening of 0 stands for a sphere.
  const flattening = Number(inverseFlattening) ? `+rf=${inverseFlattening}` : `+b=${semiMajor}`;
  return `+proj=cea +lat_ts=${parallel} ${origin} +a=${semiMajor} ${flattening}`;
}

/** Corrects the forms of WKT that proj4 silently misreads, and throws for the forms that cannot be corrected. */
function correctWkt(wkt: string): string {
  const [, code] = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(wkt) ?? [];
  if (/pole rotation|ob_tran|rotated_pole|UNIT\["grad/i.test(wkt) && !wkt.startsWith("PROJC")) {
    throw badInput(
      "its coordinate system has a rotated pole or is in grads, which is not read from WKT. Give it as a PROJ string instead",
    );
  }
  // proj4 misreads these projections from WKT, so the WKT's EPSG code is used instead.
  if (code && /oblique mercator|cylindrical.equal.area|pole rotation/i.test(wkt)) return crsFromEpsg(Number(code));
  if (/METHOD\[".*(oblique mercator|pole rotation|ob_tran)/is.test(wkt))
    throw badInput("its oblique coordinate system is not read from WKT 2. Give it as crs (--crs EPSG:NUMBER)");
  // ESRI has its own names for the polar stereographic projection and for its parallel.
  if (/Stereographic_(North|South)_Pole/i.test(wkt)) {
    return wkt
      .replace(/Stereographic_(North|South)_Pole/i, "Polar_Stereographic")
      .replace(/Standard_Parallel_1/i, "latitude_of_origin");
  }
  const [, method = ""] = /(?:PROJECTION|METHOD)\["([^"]*)/.exec(wkt) ?? [];
  if (/Cylindrical.Equal.Area|Behrmann/i.test(method)) return equalAreaProjString(wkt, method);
  return wkt
    .replace(/Mercator_2SP|(?<=METHOD\[")Mercator \(variant B\)/i, "Mercator")
    .replace(/"Longitude_Of_Origin"/i, '"Central_Meridian"');
}

/** Returns a definition that proj4 can read, from an EPSG code in any usual notation, a PROJ string, or WKT. */
export function parseCrs(input: string): string {
  const text = input.replaceAll("\0", "").trim();
  if (/CRS:?84$|^WGS ?84$/i.test(text)) return LON_LAT;
  const [, code] = /^(?:\+init=)?(?:.*EPSG.*[:/#])?(\d{4,6})$/i.exec(text) ?? [];
  if (code) return crsFromEpsg(Number(code));
  if (text.startsWith("+")) return requireEastNorth(text);
  if (/^[A-Z_]+\s*\[/.test(text)) return correctWkt(requireEastNorth(text));
  throw badInput(
    `${quote(text)} is not a coordinate system. Give an EPSG code such as EPSG:3005, a PROJ string or WKT`,
  );
}

/**
 * Returns whether a system's datum differs from WGS 84, so that converted positions may be off. proj4 has no datum
 * shift grids, and for many older datums it does not even have an average shift.
 */
export function hasOldDatum(crs: string): boolean {
  const [, major, minorOrFlattening] = WKT_ELLIPSOID.exec(crs) ?? /\+a=([\d.]+) \+(?:b|rf)=([\d.]+)/.exec(crs) ?? [];
  if (!major) return /\+(ellps|datum)=(?!WGS|GRS80|NAD83|sphere)/.test(crs);
  // A sphere or the Hughes ellipsoid only serves the projection. The positions come from satellites or models.
  const isForProjectionOnly =
    major === minorOrFlattening || Number(minorOrFlattening) === 0 || Number(major) === HUGHES_RADIUS;
  return Math.abs(Number(major) - 6_378_137) > 2 && !isForProjectionOnly;
}
