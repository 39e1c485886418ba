import initSqlJs, { type Database, type SqlValue } from "sql.js";
import wkx from "wkx";
import { badInput, messageOf, TidegateError } from "../../errors.ts";
import { chooseLayer, type VectorLayer } from "./features.ts";
import { polygonsOf } from "./geojson.ts";

const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const EMPTY = 0x10;

function rowsOf(db: Database, query: string): Record<string, SqlValue>[] {
  const [result] = db.exec(query);
  return result?.values.map((row) => Object.fromEntries(result.columns.map((name, i) => [name, row[i]]))) ?? [];
}

/** A GeoPackage geometry is a short header, then WKB. */
function geometryOf(blob: SqlValue): unknown {
  if (!(blob instanceof Uint8Array) || blob[3] & EMPTY) return null;
  return wkx.Geometry.parse(Buffer.from(blob.subarray(8 + ENVELOPE_BYTES[(blob[3] >> 1) & 7]))).toGeoJSON();
}

export async function readGeopackage(bytes: Buffer, asked: string | undefined): Promise<VectorLayer> {
  const db = new (await initSqlJs()).Database(bytes);
  try {
    const layers = rowsOf(db, "select * from gpkg_geometry_columns join gpkg_spatial_ref_sys using (srs_id)").filter(
      ({ geometry_type_name: type }) => !/POINT|LINE/i.test(String(type)),
    );
    const name = chooseLayer(
      layers.map((layer) => String(layer.table_name)),
      asked,
    );
    const {
      column_name: column,
      definition,
      organization,
      organization_coordsys_id: code,
    } = layers.find((layer) => layer.table_name === name) ?? {};
    const features = rowsOf(db, `select * from "${name.replaceAll('"', '""')}"`).map(
      ({ [String(column)]: blob, ...properties }, i) => ({
        properties,
        polygons: polygonsOf(geometryOf(blob), `feature ${i + 1}`),
      }),
    );
    const byCode = /^epsg$/i.test(String(organization)) ? `EPSG:${code}` : undefined;
    return { features, crs: /^(PROJC|GEOG|BOUND|COMP)/.test(String(definition)) ? String(definition) : byCode };
  } catch (error) {
    throw error instanceof TidegateError
      ? error
      : badInput(
          `it is no GeoPackage of plain polygons, or is damaged (${messageOf(error)}). Export it again, with curves as lines.`,
        );
  } finally {
    db.close();
  }
}
