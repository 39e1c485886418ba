import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { badInput, type Notice, shortList } from "../../errors.ts";
import { hasOldDatum, LON_LAT, parseCrs } from "../../geometry/crs.ts";
import { longitudeNear } from "../../geometry/longitude.ts";
import { projectionOf, unprojectRing } from "../../geometry/projection.ts";
import type { Ring } from "../../geometry/shape.ts";
import type { SourceAccess } from "../access.ts";
import { isRemote, parseUrl } from "../address.ts";
import { openWhole, readBeside } from "../open.ts";
import { allowedPath } from "../permissions.ts";
import { decodeText } from "../text.ts";
import { isZip, unzip } from "../zip.ts";
import { chooseLayer, type VectorFeature, type VectorLayer, type VectorOptions } from "./features.ts";
import { readGeojson } from "./geojson.ts";

type Beside = (ending: string) => Promise<Buffer | undefined>;

const SHAPEFILE = 9994;
export const VECTOR_FILE = /\.(shp|gpkg|(geo)?json|wkt)$/i;

/** The file of a folder or archive that is meant, and the options that are left for it. */
function chooseFile(all: string[], holder: string, options: VectorOptions): [string, VectorOptions] {
  const found = all.filter((name) => VECTOR_FILE.test(name));
  // Beside other files of shapes, plain .json is their metadata.
  const sure = found.filter((name) => !/\.json$/i.test(name));
  const paths = sure.length > 0 ? sure : found;
  if (paths.length === 0)
    throw badInput(
      `it is a ${holder} with no shapefile, GeoPackage or GeoJSON in it${all.length > 0 ? `, only ${shortList(all, 5)}` : ""}.`,
    );
  if (paths.length === 1 && /\.gpkg$/i.test(paths[0])) return [paths[0], options];
  const stems = paths.map((path) => path.replace(/.*\/|\.\w+$/g, ""));
  const names = new Set(stems).size === stems.length ? stems : paths;
  return [paths[names.indexOf(chooseLayer(names, options.layer))], { ...options, layer: undefined }];
}

function fromZip(bytes: Buffer, given: VectorOptions): Promise<VectorLayer> {
  const files = unzip(bytes);
  const [path, options] = chooseFile([...files.keys()], "zip archive", given);
  const beside: Beside = async (ending) =>
    [...files].find(([name]) => name.toLowerCase() === path.toLowerCase().replace(/\w+$/, ending))?.[1];
  return fromBytes(files.get(path) as Buffer, beside, options);
}

async function fromBytes(bytes: Buffer, beside: Beside, options: VectorOptions): Promise<VectorLayer> {
  if (bytes.length >= 100 && bytes.readUInt32BE() === SHAPEFILE)
    return (await import("./shapefile.ts")).readShapefile(bytes, beside, options.encoding);
  if (bytes.toString("latin1", 0, 6) === "SQLite")
    return (await import("./geopackage.ts")).readGeopackage(bytes, options.layer);
  const { text, doubt } = decodeText(bytes, options.encoding);
  if (/^\s*[{[]/.test(text)) return { ...readGeojson(text), doubt };
  const { holdsWkt, readWkt } = await import("./wkt.ts");
  if (holdsWkt(text)) return { ...readWkt(text), doubt };
  throw badInput(
    "it is none of GeoJSON, WKT, a shapefile (.shp, or zipped) and a GeoPackage. Export it as one of those.",
  );
}

/** The names in a folder, without hidden ones; undefined for anything else. */
export async function namesInFolder(location: string, access: SourceAccess): Promise<string[] | undefined> {
  if (isRemote(location)) return undefined;
  const names = await readdir(await allowedPath(location, access.permissions)).catch(() => undefined);
  return names?.filter((name) => !name.startsWith(".")).sort();
}

export async function readVectors(
  location: string,
  options: VectorOptions,
  access: SourceAccess,
): Promise<VectorLayer> {
  if (isRemote(location) && /[?&]service=wfs\b|\/wfs\/?(\?|$)/i.test(location))
    return (await import("./web-features.ts")).readWfs(parseUrl(location), options.layer, access);
  const names = await namesInFolder(location, access);
  if (names) {
    const [name, rest] = chooseFile(names, "folder", options);
    return readVectors(join(location, name), rest, access);
  }
  const bytes = await openWhole(location, access);
  const named = (ending: string): Promise<Buffer | undefined> =>
    readBeside(location, (path) => path.replace(/\w+$/, ending), access);
  return isZip(bytes)
    ? fromZip(bytes, options)
    : fromBytes(bytes, async (ending) => (await named(ending)) ?? named(ending.toUpperCase()), options);
}

export function datumDoubts({ crs: stated }: VectorLayer, given?: string): Notice[] {
  const message =
    "its datum is older than WGS 84, so its outlines may lie a few hundred metres off. Where that matters, convert it first: ogr2ogr -t_srs EPSG:4326";
  return hasOldDatum(parseCrs(given ?? stated ?? LON_LAT)) ? [{ code: "DATUM_APPROXIMATE", message }] : [];
}

/** The features in longitude and latitude. A projected edge is straight in its projection, so it gains points on the way. */
export function inDegrees({ features, crs: stated }: VectorLayer, given?: string): VectorFeature[] {
  const text = given ?? stated;
  const crs = text === undefined ? LON_LAT : parseCrs(text);
  if (crs === LON_LAT) return features;
  const projection = projectionOf(crs);
  const convert = (ring: Ring): Ring => {
    if (ring.length === 0) return ring;
    if (!projection.isGeographic) return unprojectRing([...ring, ring[0]], projection);
    // Only the datum's shift is wanted, not a longitude folded into -180 to 180.
    return ring.map(([lon, lat]) => {
      const [east, north] = projection.toLonLat(lon, lat);
      const shift = [longitudeNear(east - lon), north - lat];
      return Number.isNaN(east) || Math.hypot(...shift) < 1e-8 ? [lon, lat] : [lon + shift[0], north];
    });
  };
  return features.map(({ properties, polygons }, index) => {
    const converted = polygons.map((polygon) => polygon.map(convert));
    if (converted.flat(2).some(([lon]) => Number.isNaN(lon)))
      throw badInput(`feature ${index + 1} lies outside its coordinate system. Give the right one as crs (--crs).`);
    return { properties, polygons: converted };
  });
}

/** Of one file that has none beside it. */
export const vectorsIn = (bytes: Buffer, options: VectorOptions): Promise<VectorLayer> =>
  isZip(bytes) ? fromZip(bytes, options) : fromBytes(bytes, async () => undefined, options);
