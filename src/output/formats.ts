import type { Subset } from "../engine/cells/subset.ts";
import type { FetchResult } from "../engine/statistics/fetch.ts";
import type { Measure } from "../engine/statistics/measures.ts";
import type { Provenance } from "../engine/variables/provenance.ts";
import { badInput, quote } from "../errors.ts";
import { csvChunks } from "./csv.ts";
import { geometryOf } from "./geojson.ts";
import { type Cell, type FlatTable, resultTable, type TableShape } from "./result-table.ts";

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
export const RESULT_FORMATS: Format[] = [...TABLE_FORMATS, "GEOJSON", "NETCDF"];
export const SUBSET_FORMATS: Format[] = ["NETCDF", "GEOTIFF"];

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

/** A feature for each region, with a property for each column and period, as a GIS likes them. */
function* geojsonChunks(result: FetchResult, measures: Measure[]): Generator<string> {
  const { periods, series, variables, provenance, warnings } = result;
  const { columns, rows } = resultTable(result, "WIDE", measures);
  const next = rows()[Symbol.iterator]();
  yield `{"type":"FeatureCollection","provenance":${JSON.stringify(provenance)},"warnings":${JSON.stringify(warnings)},"features":[`;
  for (let first = 0; first < series.length; first += variables.length) {
    const { name, areaKm2, shape } = series[first].region;
    const values = periods.flatMap(({ label }) =>
      (next.next().value as Cell[]).map((cell, i) => [`${columns[i]}_${label}`, cell]).slice(4),
    );
    const properties = Object.fromEntries([["region", name], ["area_km2", areaKm2], ...values]);
    yield `${first > 0 ? "," : ""}\n${JSON.stringify({ type: "Feature", properties, geometry: geometryOf(shape) })}`;
  }
  yield "\n]}\n";
}

/** `totals` are further results, whose rows follow. */
export async function resultFile(
  result: FetchResult,
  totals: FetchResult[],
  measures: Measure[],
  options: FormatOptions & { shape?: TableShape },
): Promise<Chunks> {
  const format = checkedFormat(options, totals.length > 0 ? TABLE_FORMATS : RESULT_FORMATS);
  if (format === "GEOJSON") return () => geojsonChunks(result, measures);
  if (format === "NETCDF") {
    const { resultNetcdf } = await import("./cf-files.ts");
    // What cannot be written fails here, before anything is sent.
    resultNetcdf(result, []);
    return () => resultNetcdf(result, measures);
  }
  const tables = [result, ...totals].map((part) => resultTable(part, options.shape ?? "WIDE", measures));
  if (tables.some(({ columns }) => columns.join() !== tables[0].columns.join()))
    throw badInput("The totals hold other classes than the rows do. Ask for them apart, with a union or the step ALL.");
  function* rows(): Generator<Cell[]> {
    for (const table of tables) yield* table.rows();
  }
  return tableFile(totals.length > 0 ? { columns: tables[0].columns, rows } : tables[0], options, result.provenance);
}

export async function subsetFile(subset: Subset, spelling: FormatOptions): Promise<Chunks> {
  const isTiff = checkedFormat(spelling, SUBSET_FORMATS) === "GEOTIFF";
  const write = isTiff
    ? (await import("./geotiff-writer.ts")).subsetGeotiff
    : (await import("./cf-files.ts")).subsetNetcdf;
  // What cannot be written fails here, before anything is sent.
  write(subset);
  return () => write(subset);
}
