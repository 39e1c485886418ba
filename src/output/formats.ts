import type { Provenance } from "../engine/variables/provenance.ts";
import { badInput, quote } from "../errors.ts";
import { csvChunks } from "./csv.ts";
import type { FlatTable } from "./result-table.ts";

export const FORMATS = {
  CSV: { ending: "csv", type: "text/csv; charset=utf-8" },
  PARQUET: { ending: "parquet", type: "application/vnd.apache.parquet" },
  ARROW: { ending: "arrow", type: "application/vnd.apache.arrow.file" },
  GEOJSON: { ending: "geojson", type: "application/geo+json" },
  NETCDF: { ending: "nc", type: "application/x-netcdf" },
  GEOTIFF: { ending: "tif", type: "image/tiff" },
};

export type Format = keyof typeof FORMATS;

export const TABLE_FORMATS: Format[] = ["CSV", "PARQUET", "ARROW"];

/** Each call gives the same pieces anew. */
export type Chunks = () => Iterable<string | Uint8Array>;

const SYNONYMS: Record<string, string> = { feather: "arrow", json: "geojson", nc4: "nc", pq: "parquet", tiff: "tif" };

export function formatOfName(name: string): Format | undefined {
  const ending = name.toLowerCase().split(".").at(-1) as string;
  return (Object.keys(FORMATS) as Format[]).find((format) => FORMATS[format].ending === (SYNONYMS[ending] ?? ending));
}

export interface FormatOptions {
  format?: Format;
  separator?: string;
}

/** The first of `allowed` where none is asked for. */
export function checkedFormat({ format, separator }: FormatOptions, allowed: Format[]): Format {
  if (format && !allowed.includes(format))
    throw badInput(`This cannot be written as ${format}, only as ${allowed.join(", ")}.`);
  if (separator !== undefined && !/^[,;|\t ]$/.test(separator))
    throw badInput(`${quote(separator)} is no separator. Use a comma, semicolon, bar, tab or space.`);
  return format ?? allowed[0];
}

export async function tableFile(table: FlatTable, spelling: FormatOptions, provenance?: Provenance): Promise<Chunks> {
  const [format, { separator }] = [checkedFormat(spelling, TABLE_FORMATS), spelling];
  if (format === "CSV") {
    const own = separator
      ? {
          ownColumns: 0,
          ...table.spelling,
          separator,
          hasDecimalComma: !!table.spelling?.hasDecimalComma && separator !== ",",
        }
      : table.spelling;
    return () => csvChunks({ ...table, spelling: own });
  }
  const { arrowChunks, batchesOf, parquetChunks } = await import("./columnar.ts");
  const batches = batchesOf(table);
  return () => (format === "PARQUET" ? parquetChunks : arrowChunks)(batches, JSON.stringify(provenance ?? null));
}
