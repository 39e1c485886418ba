import { createRequire } from "node:module";
import { badInput, quote } from "../errors.ts";

// A coordinate system is kept as the PROJ string or WKT that proj4 reads rightly.

const require = createRequire(import.meta.url);

export const LON_LAT = "+proj=longlat +datum=WGS84";

// The register replaces these two by their WGS 84 successors, but sea-ice data are still on the Hughes ellipsoid.
const HUGHES = "+a=6378273 +b=6356889.449";
const CODES: Record<number, string> = {
  4326: LON_LAT,
  3411: `+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 ${HUGHES}`,
  3412: `+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=0 ${HUGHES}`,
};

/** The register is large, so it is loaded on first use. */
export const projOfGeoKeys = (keys: object): { proj4: string; errors: object } =>
  require("geotiff-geokeys-to-proj4").toProj4(keys);

export function crsOfCode(code: number): string {
  if (CODES[code]) return CODES[code];
  const { proj4, errors } = projOfGeoKeys({ ProjectedCSTypeGeoKey: code });
  // Files put east first, whatever the register says.
  if (Object.keys(errors).length === 0) return proj4.replace(/ \+axis=\w+/, "");
  throw badInput(`the coordinate system EPSG:${code} is not known. Give it as a PROJ string or WKT in crs (--crs)`);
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
  if (/Cylindrical_Equal_Area|Behrmann/i.test(wkt)) {
    const parameter = (name: string): string => new RegExp(`"${name}",\\s*([-\\d.e]+)`, "i").exec(wkt)?.[1] ?? "0";
    const [, a, rf] = /SPHEROID\["[^"]*",\s*([\d.]+),\s*([\d.]+)/.exec(wkt) ?? [];
    const origin = `+lon_0=${parameter("central_meridian")} +x_0=${parameter("false_easting")} +y_0=${parameter("false_northing")}`;
    return `+proj=cea +lat_ts=${/Behrmann/i.test(wkt) ? 30 : parameter("standard_parallel_1")} ${origin} +a=${a} ${Number(rf) ? `+rf=${rf}` : `+b=${a}`}`;
  }
  return wkt;
}

/** From an EPSG code in any usual spelling, a PROJ string, or WKT. */
export function parseCrs(given: string): string {
  const text = given.replaceAll("\0", "").trim();
  if (/CRS:?84$|^WGS ?84$/i.test(text)) return LON_LAT;
  const [, code] = /^(?:\+init=)?(?:.*EPSG.*[:/#])?(\d{4,6})$/i.exec(text) ?? [];
  if (code) return crsOfCode(Number(code));
  if (text.startsWith("+")) return text;
  if (/^[A-Z_]+\s*\[/.test(text)) return mendedWkt(text);
  throw badInput(
    `${quote(text)} is not a coordinate system. Give an EPSG code such as EPSG:3005, a PROJ string or WKT`,
  );
}
