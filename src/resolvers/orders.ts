import { subsetOf } from "../engine/cells/subset.ts";
import type { Progress } from "../engine/reading/context.ts";
import type { Depth } from "../engine/reading/depth.ts";
import type { RegionSelector } from "../engine/regions/select-regions.ts";
import { fetchSeries } from "../engine/statistics/fetch.ts";
import { fetchTotals, type TotalKind } from "../engine/statistics/totals.ts";
import type { Provenance } from "../engine/variables/provenance.ts";
import { badInput, distinctNotices, type Notice } from "../errors.ts";
import {
  type Chunks,
  checkedFormat,
  type Format,
  type FormatOptions,
  RESULT_FORMATS,
  resultFile,
  SUBSET_FORMATS,
  subsetFile,
  TABLE_FORMATS,
  tableFile,
} from "../output/formats.ts";
import { matchTable, pairTable, sampleTable, scoreTable, siteTable } from "../output/point-tables.ts";
import type { FlatTable, TableShape } from "../output/result-table.ts";
import type { Context } from "./context.ts";
import { type FetchArguments, loadVariables, questionOf, resolveRegions, runOf } from "./fetch.ts";
import { oneRegion } from "./mesh.ts";
import { compareFile, compareInline, compareStations, match, sample, sampleFrames, siteSeries } from "./points.ts";
import { type TableArguments, tableMeasures } from "./selection.ts";

interface Arguments {
  fetch: FetchArguments & TableArguments & { shape?: TableShape; totals?: TotalKind[] };
  index: FetchArguments;
  subset: { variable: string; region?: RegionSelector; bbox?: number[]; from?: string; to?: string; depth?: Depth };
  match: Parameters<typeof match>[0] & { details?: boolean };
  sample: Parameters<typeof sample>[0] & { details?: boolean };
  sampleFrames: Parameters<typeof sampleFrames>[0] & { details?: boolean };
  sampleSites: Parameters<typeof siteSeries>[0] & { shape?: TableShape };
  compare: { variable: string; pairs?: boolean } & Partial<
    Parameters<typeof compareFile>[0] & Parameters<typeof compareInline>[0] & Parameters<typeof compareStations>[0]
  >;
}

/** Work that ends in a file, whether it is downloaded at once or left to a job. Plain data, kept with the job. */
export type Order = {
  [Kind in keyof Arguments]: { kind: Kind; args: Arguments[Kind] & FormatOptions };
}[keyof Arguments];

export type JobKind = Exclude<Order["kind"], `sample${string}`>;

export interface Delivery {
  /** Left out for indexing, which writes no file. */
  chunks?: Chunks;
  warnings: Notice[];
  provenance: Provenance;
}

export function formatOf({ kind, args }: Order): Format | undefined {
  if (kind === "index") return undefined;
  const isTable = kind !== "fetch" || !!args.totals?.length;
  return checkedFormat(args, kind === "subset" ? SUBSET_FORMATS : isTable ? TABLE_FORMATS : RESULT_FORMATS);
}

/** Refuses at once what names nothing, rather than as a job that fails. */
export async function checkOrder(order: Order, context: Context): Promise<void> {
  const { kind, args } = order;
  formatOf(order);
  await loadVariables("variables" in args ? args.variables : [args.variable], context);
  if (kind === "fetch" || kind === "index") await resolveRegions(args.regions, context);
  if (kind === "subset" && !(await oneRegion(args, context))) throw badInput("A subset needs a region or a bbox.");
  if (
    kind === "compare" &&
    [args.file, args.stations, args.observations].filter((given) => given !== undefined).length !== 1
  )
    throw badInput("A comparison needs one of file, stations and observations.");
}

export async function deliver(order: Order, context: Context, onProgress?: Progress): Promise<Delivery> {
  await checkOrder(order, context);
  const [{ kind, args }, access] = [order, runOf(context, onProgress)];
  const asTable = async <Result extends Omit<Delivery, "chunks">>(
    work: Promise<Result>,
    tableOf: (result: Result) => FlatTable,
  ): Promise<Delivery> => {
    const result = await work;
    return { ...result, chunks: await tableFile(tableOf(result), args, result.provenance) };
  };
  if (kind === "match") return asTable(match(args, context, onProgress), (result) => matchTable(result, args.details));
  if (kind === "sample") return asTable(sample(args, context), (result) => sampleTable(result, args.details));
  if (kind === "sampleFrames")
    return asTable(sampleFrames(args, context), (result) => sampleTable(result, args.details));
  if (kind === "sampleSites")
    return asTable(siteSeries(args, context), (result) => siteTable(result, args.shape ?? "WIDE"));
  if (kind === "compare") {
    const run = args.file !== undefined ? compareFile : args.stations !== undefined ? compareStations : compareInline;
    return asTable(run(args as Required<typeof args>, context, onProgress), args.pairs ? pairTable : scoreTable);
  }
  if (kind === "subset") {
    const [variable, region] = [await context.variables.load(args.variable), await oneRegion(args, context)];
    const subset = await subsetOf(variable, region as NonNullable<typeof region>, args, access);
    return { ...subset, chunks: await subsetFile(subset, args) };
  }
  const regions = await resolveRegions(args.regions, context);
  if (kind === "index") {
    const question = await questionOf(
      args.variables,
      regions,
      { ...args, time: { ...args.time, step: "ALL" } },
      [],
      context,
    );
    return fetchSeries(question, access);
  }
  const measures = tableMeasures(args);
  const question = await questionOf(args.variables, regions, args, measures, context);
  const result = await fetchSeries(question, access);
  const margins = await fetchTotals(question, args.totals ?? [], access);
  const warnings = distinctNotices([result, ...margins].flatMap((part) => part.warnings));
  return { warnings, provenance: result.provenance, chunks: await resultFile(result, margins, measures, args) };
}
