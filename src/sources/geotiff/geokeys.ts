import { badInput } from "../../errors.ts";
import { crsFromEpsg, LON_LAT, lookUpEpsg, parseCrs, unsupportedCrs } from "../../geometry/crs.ts";

export type GeoKeys = Partial<Record<string, number | string | ArrayLike<number>>>;

const USER_DEFINED = 32767;
const GEOGRAPHIC_MODEL = 2;
const POLAR_STEREOGRAPHIC = 15;
/** PROJ's name for each of GeoTIFF's codes for a projection method. */
const PROJ_NAMES: Record<number, string> = {
  1: "tmerc",
  7: "merc",
  8: "lcc",
  9: "lcc",
  10: "laea",
  11: "aea",
  12: "aeqd",
  13: "eqdc",
  14: "stere",
  15: "stere",
  16: "sterea",
  17: "eqc",
  18: "cass",
  21: "ortho",
  22: "poly",
  23: "robin",
  24: "sinu",
  28: "cea",
};
const DEGREE_UNIT_CODES = [9102, 9122];
// EPSG reserves these codes for systems whose prime meridian is not Greenwich.
const OFF_GREENWICH = /^4(8[0-2]\d|90\d)$/;
const METRES_PER_UNIT: Record<number, number> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };

const isEpsgCode = (value: unknown): value is number => typeof value === "number" && value > 0 && value < USER_DEFINED;

/** Returns the PROJ parameters for the ellipsoid, the prime meridian and the datum shift. */
function datumParameters(keys: GeoKeys): string {
  const {
    GeographicTypeGeoKey: code,
    GeogSemiMajorAxisGeoKey: semiMajor,
    GeogSemiMinorAxisGeoKey: semiMinor,
    GeogInvFlatteningGeoKey: inverseFlattening,
  } = keys;
  if (isEpsgCode(code)) return lookUpEpsg(code).crs.replace("+proj=longlat", "");
  const shift = keys.GeogTOWGS84GeoKey ? ` +towgs84=${Array.from(keys.GeogTOWGS84GeoKey as ArrayLike<number>)}` : "";
  const flattening = inverseFlattening ? `+rf=${inverseFlattening}` : `+b=${semiMinor ?? semiMajor}`;
  const ellipsoid = semiMajor ? `+a=${semiMajor} ${flattening}` : "+ellps=WGS84";
  return `${ellipsoid} +pm=${keys.GeogPrimeMeridianLongGeoKey ?? 0}${shift}`;
}

/** Returns the PROJ parameters for a projection that the keys define without an EPSG code for the whole system. */
function projectionParameters(keys: GeoKeys): string {
  const firstKey = (...names: string[]): number | undefined =>
    names.map((name) => keys[`Proj${name}GeoKey`] as number | undefined).find((value) => value !== undefined);
  const unit = METRES_PER_UNIT[firstKey("LinearUnits") ?? 9001] ?? firstKey("LinearUnitSize");
  // The codes 16001 to 16060 are the northern UTM zones, and 16101 to 16160 are the southern ones.
  const zone = Number(keys.ProjectionGeoKey) - 16000;
  if (zone > 0 && zone <= 160 && zone % 100 <= 60)
    return `+proj=utm +zone=${zone % 100}${zone > 100 ? " +south" : ""} +to_meter=${unit}`;
  const transform = firstKey("CoordTrans") ?? 0;
  const name = PROJ_NAMES[transform];
  if (!name || !unit)
    throw badInput(
      `its projection (GeoTIFF method ${transform}) is not understood. Give it as crs (--crs EPSG:NUMBER)`,
    );
  const origin = firstKey("NatOriginLat", "FalseOriginLat", "CenterLat") ?? 0;
  const isConic = ["lcc", "aea", "eqdc"].includes(name);
  const isPolar = transform === POLAR_STEREOGRAPHIC;
  let trueScaleLatitude: number | undefined;
  // The "origin" that GeoTIFF states for a polar stereographic projection is really its parallel of true scale.
  if (isPolar) trueScaleLatitude = Math.abs(origin) < 90 ? origin : undefined;
  else if (!isConic) trueScaleLatitude = firstKey("StdParallel1");
  const parameters = {
    lat_0: isPolar ? Math.sign(origin) * 90 : origin,
    lat_ts: trueScaleLatitude,
    lat_1: isConic ? (firstKey("StdParallel1") ?? origin) : undefined,
    lat_2: isConic ? firstKey("StdParallel2") : undefined,
    lon_0: firstKey("StraightVertPoleLong", "NatOriginLong", "FalseOriginLong", "CenterLong") ?? 0,
    k_0: firstKey("ScaleAtNatOrigin", "ScaleAtCenter"),
    x_0: unit * (firstKey("FalseEasting", "FalseOriginEasting") ?? 0),
    y_0: unit * (firstKey("FalseNorthing", "FalseOriginNorthing") ?? 0),
    to_meter: unit,
  };
  return [
    `+proj=${name}`,
    ...Object.entries(parameters).flatMap(([key, value]) => (value === undefined ? [] : `+${key}=${value}`)),
  ].join(" ");
}

function geographicCrs(keys: GeoKeys): string {
  const { GeographicTypeGeoKey: code, GeogAngularUnitsGeoKey: unit } = keys;
  if (isEpsgCode(unit) && !DEGREE_UNIT_CODES.includes(unit)) throw unsupportedCrs("has angles that are not degrees");
  if (isEpsgCode(code) && OFF_GREENWICH.test(String(code))) return crsFromEpsg(code);
  return keys.GeogPrimeMeridianLongGeoKey ? `+proj=longlat ${datumParameters(keys)}` : LON_LAT;
}

/** Returns the coordinate system that a file's GeoKeys describe, or undefined if they describe none. */
export function crsOfKeys(keys: GeoKeys): string | undefined {
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: code } = keys;
  if (model === GEOGRAPHIC_MODEL) return geographicCrs(keys);
  if (isEpsgCode(code)) return crsFromEpsg(code);
  // GDAL writes WKT into a citation key if the other keys cannot express the system.
  const [, wkt] = /ESRI PE String = (.*\])/s.exec(`${keys.PCSCitationGeoKey} ${keys.GTCitationGeoKey}`) ?? [];
  if (wkt) return parseCrs(wkt);
  return keys.ProjCoordTransGeoKey || keys.ProjectionGeoKey
    ? `${projectionParameters(keys)} ${datumParameters(keys)}`
    : undefined;
}
