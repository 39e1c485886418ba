import { badInput } from "../../errors.ts";
import { crsOfCode, LON_LAT, parseCrs, registered, unreadCrs } from "../../geometry/crs.ts";

export type GeoKeys = Partial<Record<string, number | string | ArrayLike<number>>>;

const USER_DEFINED = 32767;
const GEOGRAPHIC_MODEL = 2;
const POLAR_STEREOGRAPHIC = 15;
const TRANSFORMS: Record<number, string> = {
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
const DEGREES = [9102, 9122];
// EPSG keeps these numbers for systems with another prime meridian.
const OFF_GREENWICH = /^4(8[0-2]\d|90\d)$/;
const METRES: Record<number, number> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };

const isCode = (value: unknown): value is number => typeof value === "number" && value > 0 && value < USER_DEFINED;

function earthOf(keys: GeoKeys): string {
  const {
    GeographicTypeGeoKey: code,
    GeogSemiMajorAxisGeoKey: a,
    GeogSemiMinorAxisGeoKey: b,
    GeogInvFlatteningGeoKey: rf,
  } = keys;
  if (isCode(code)) return registered(code).crs.replace("+proj=longlat", "");
  const shift = keys.GeogTOWGS84GeoKey ? ` +towgs84=${Array.from(keys.GeogTOWGS84GeoKey as ArrayLike<number>)}` : "";
  return `${a ? `+a=${a} ${rf ? `+rf=${rf}` : `+b=${b ?? a}`}` : "+ellps=WGS84"} +pm=${keys.GeogPrimeMeridianLongGeoKey ?? 0}${shift}`;
}

function userProjection(keys: GeoKeys): string {
  const first = (...names: string[]): number | undefined =>
    names.map((name) => keys[`Proj${name}GeoKey`] as number | undefined).find((value) => value !== undefined);
  const unit = METRES[first("LinearUnits") ?? 9001] ?? first("LinearUnitSize");
  const zone = Number(keys.ProjectionGeoKey) - 16000;
  if (zone > 0 && zone <= 160 && zone % 100 <= 60)
    return `+proj=utm +zone=${zone % 100}${zone > 100 ? " +south" : ""} +to_meter=${unit}`;
  const transform = first("CoordTrans") ?? 0;
  const name = TRANSFORMS[transform];
  if (!name || !unit)
    throw badInput(
      `its projection (GeoTIFF method ${transform}) is not understood. Give it as crs (--crs EPSG:NUMBER)`,
    );
  const origin = first("NatOriginLat", "FalseOriginLat", "CenterLat") ?? 0;
  const isConic = ["lcc", "aea", "eqdc"].includes(name);
  const parameters = {
    // A polar stereographic's "origin" is the parallel of true scale.
    lat_0: transform === POLAR_STEREOGRAPHIC ? Math.sign(origin) * 90 : origin,
    lat_ts:
      transform === POLAR_STEREOGRAPHIC
        ? Math.abs(origin) < 90
          ? origin
          : undefined
        : isConic
          ? undefined
          : first("StdParallel1"),
    lat_1: isConic ? (first("StdParallel1") ?? origin) : undefined,
    lat_2: isConic ? first("StdParallel2") : undefined,
    lon_0: first("StraightVertPoleLong", "NatOriginLong", "FalseOriginLong", "CenterLong") ?? 0,
    k_0: first("ScaleAtNatOrigin", "ScaleAtCenter"),
    x_0: unit * (first("FalseEasting", "FalseOriginEasting") ?? 0),
    y_0: unit * (first("FalseNorthing", "FalseOriginNorthing") ?? 0),
    to_meter: unit,
  };
  return [
    `+proj=${name}`,
    ...Object.entries(parameters).flatMap(([key, value]) => (value === undefined ? [] : `+${key}=${value}`)),
  ].join(" ");
}

function geographic(keys: GeoKeys): string {
  const { GeographicTypeGeoKey: code, GeogAngularUnitsGeoKey: unit } = keys;
  if (isCode(unit) && !DEGREES.includes(unit)) throw unreadCrs("has angles that are not degrees");
  if (isCode(code) && OFF_GREENWICH.test(String(code))) return crsOfCode(code);
  return keys.GeogPrimeMeridianLongGeoKey ? `+proj=longlat ${earthOf(keys)}` : LON_LAT;
}

/** Undefined where the file states none. */
export function crsOfKeys(keys: GeoKeys): string | undefined {
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: code } = keys;
  if (model === GEOGRAPHIC_MODEL) return geographic(keys);
  if (isCode(code)) return crsOfCode(code);
  // GDAL spells out as WKT what the keys cannot say.
  const [, wkt] = /ESRI PE String = (.*\])/s.exec(`${keys.PCSCitationGeoKey} ${keys.GTCitationGeoKey}`) ?? [];
  if (wkt) return parseCrs(wkt);
  return keys.ProjCoordTransGeoKey || keys.ProjectionGeoKey ? `${userProjection(keys)} ${earthOf(keys)}` : undefined;
}
