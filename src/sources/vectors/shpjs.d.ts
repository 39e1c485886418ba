declare module "shpjs" {
  /** A GeoJSON geometry for each record, or null. */
  export function parseShp(shp: Uint8Array): unknown[];
}
