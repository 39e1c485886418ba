import initSqlJs, { type Database, type SqlValue } from "sql.js";
import wkx from "wkx";
import { badInput, messageOf, TidegateError } from "../../errors.ts";
import { chooseLayer, type VectorLayer } from "./features.ts";
import { polygonsOfGeometry } from "./geojson.ts";

type SqlRow = Record<string, SqlValue>;

const FIXED_HEADER_BYTES = 8;
// The size of a geometry's bounding box depends on a code in bits 1 to 3 of its flags.
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const EMPTY_GEOMETRY_FLAG = 0x10;

function queryRows(db: Database, query: string): SqlRow[] {
  const [result] = db.exec(query);
  return result?.values.map((row) => Object.fromEntries(result.columns.map((name, i) => [name, row[i]]))) ?? [];
}

/** Converts a GeoPackage geometry to GeoJSON. It is stored as a header, a bounding box, and well-known binary (WKB). */
function toGeojson(blob: SqlValue): unknown {
  if (!(blob instanceof Uint8Array)) return null;
  const flags = blob[3];
  if (flags & EMPTY_GEOMETRY_FLAG) return null;
  const wkb = blob.subarray(FIXED_HEADER_BYTES + ENVELOPE_BYTES[(flags >> 1) & 7]);
  return wkx.Geometry.parse(Buffer.from(wkb)).toGeoJSON();
}

/** Returns a layer's coordinate reference system as WKT if the file has that, and otherwise as an EPSG code. */
function crsOfLayer({ definition, organization, organization_coordsys_id: code }: SqlRow): string | undefined {
  if (/^(PROJC|GEOG|BOUND|COMP)/.test(String(definition))) return String(definition);
  return /^epsg$/i.test(String(organization)) ? `EPSG:${code}` : undefined;
}

/** Reads the requested layer of a GeoPackage, or its only layer that is not of points or lines. */
export async function readGeopackage(bytes: Buffer, requestedLayer: string | undefined): Promise<VectorLayer> {
  const db = new (await initSqlJs()).Database(bytes);
  try {
    const layers = queryRows(db, "select * from gpkg_geometry_columns join gpkg_spatial_ref_sys using (srs_id)").filter(
      ({ geometry_type_name: type }) => !/POINT|LINE/i.test(String(type)),
    );
    const names = layers.map(({ table_name }) => String(table_name));
    const name = chooseLayer(names, requestedLayer);
    const layer = layers[names.indexOf(name)];
    const geometryColumn = String(layer.column_name);
    const features = queryRows(db, `select * from "${name.replaceAll('"', '""')}"`).map(
      ({ [geometryColumn]: blob, ...properties }, i) => ({
        properties,
        polygons: polygonsOfGeometry(toGeojson(blob), `feature ${i + 1}`),
      }),
    );
    return { features, crs: crsOfLayer(layer) };
  } catch (error) {
    if (error instanceof TidegateError) throw error;
    throw badInput(
      `it is no GeoPackage of plain polygons, or is damaged (${messageOf(error)}). Export it again, with curves as lines.`,
    );
  } finally {
    db.close();
  }
}
