import { type Comparison, compare, type Observed, observedIn } from "../engine/points/compare.ts";
import { type GivenPoint, pointsFrom, repeatedInTime, type Steps } from "../engine/points/given-points.ts";
import { type Match, type MatchOptions, matchRows } from "../engine/points/match.ts";
import { type ObservedLayout, observedInRows } from "../engine/points/observed-rows.ts";
import { type SampleOptions, type SampleResult, samplePoints } from "../engine/points/sample.ts";
import { type SiteSeries, sampleSites } from "../engine/points/site-series.ts";
import { type WithProvenance, withProvenance } from "../engine/points/traced.ts";
import type { Progress } from "../engine/reading/context.ts";
import type { TimeSelector } from "../engine/time/periods.ts";
import type { Variable } from "../engine/variables/variable.ts";
import { withLocation } from "../errors.ts";
import { type PointLayout, type PointRows, readPointRows } from "../sources/tables/point-rows.ts";
import { isFile } from "./arguments.ts";
import type { Context } from "./context.ts";
import { loadVariables, runOf } from "./fetch.ts";

/** A file of a multipart request, its text, or as a job keeps it. */
export type Upload = File | string | { name: string; bytes: Uint8Array };

export async function bytesOf(upload: Upload): Promise<Buffer> {
  if (typeof upload === "string") return Buffer.from(upload);
  return Buffer.from(isFile(upload) ? new Uint8Array(await upload.arrayBuffer()) : upload.bytes);
}

export const nameOf = (upload: Upload): string => (typeof upload === "string" ? "The table" : upload.name);

async function rowsOf(upload: Upload, layout: PointLayout = {}, areMeasurements = false): Promise<PointRows> {
  try {
    return await readPointRows(await bytesOf(upload), layout, areMeasurements);
  } catch (error) {
    throw withLocation(nameOf(upload), error);
  }
}

export type Sample = WithProvenance<SampleResult> & { individuals?: string[] };

export async function sample(
  args: SampleOptions & { variables: string[]; points: GivenPoint[] },
  context: Context,
): Promise<Sample> {
  const variables = await loadVariables(args.variables, context);
  return withProvenance(variables, args, runOf(context), (access) =>
    samplePoints(variables, pointsFrom(args.points, variables), args, access),
  );
}

type Frame = Omit<GivenPoint, "time"> & Steps & { individual: string; start: string };

export async function sampleFrames(
  { frames, ...args }: SampleOptions & { variables: string[]; frames: Frame[] },
  context: Context,
): Promise<Sample> {
  const variables = await loadVariables(args.variables, context);
  const starts = pointsFrom(
    frames.map((frame) => ({ ...frame, time: frame.start })),
    variables,
    "Frame",
  );
  const { points, origins } = repeatedInTime(starts, (origin) => frames[origin]);
  return {
    ...(await withProvenance(variables, args, runOf(context), (access) =>
      samplePoints(variables, points, args, access),
    )),
    individuals: origins.map((origin) => frames[origin].individual),
  };
}

export async function siteSeries(
  {
    sites,
    ...args
  }: SampleOptions & { variables: string[]; sites: (GivenPoint & { name: string })[]; time?: TimeSelector },
  context: Context,
): Promise<WithProvenance<SiteSeries>> {
  const [variables, places] = [await loadVariables(args.variables, context), pointsFrom(sites, [], "Site")];
  return withProvenance(variables, args, runOf(context), (access) =>
    sampleSites(variables, { names: sites.map(({ name }) => name), places }, args, access),
  );
}

export async function match(
  args: MatchOptions & { variables: string[]; file: Upload },
  context: Context,
  onProgress?: Progress,
): Promise<WithProvenance<Match>> {
  const [variables, rows] = [await loadVariables(args.variables, context), await rowsOf(args.file, args.layout)];
  return withProvenance(variables, args, runOf(context, onProgress), (access) =>
    matchRows(variables, rows, args, access),
  );
}

type Comparing = SampleOptions & { variable: string; removeTide?: boolean; units?: string };

async function compareWith(
  args: Comparing,
  context: Context,
  onProgress: Progress | undefined,
  observe: (variable: Variable) => Promise<Observed>,
): Promise<WithProvenance<Comparison>> {
  const variable = await context.variables.load(args.variable);
  const observed = await observe(variable);
  return withProvenance([variable], args, runOf(context, onProgress), (access) =>
    compare(variable, observed, args, access),
  );
}

export const compareInline = (
  args: Comparing & { observations: (GivenPoint & { value?: number; station?: string })[] },
  context: Context,
  onProgress?: Progress,
): Promise<WithProvenance<Comparison>> =>
  compareWith(args, context, onProgress, async (variable) => ({
    ...pointsFrom(args.observations, [variable], "Observation"),
    values: Float64Array.from(args.observations, ({ value }) => value ?? Number.NaN),
    stations: args.observations.map(({ station }) => station),
    units: args.units,
    warnings: [],
  }));

export const compareStations = (
  args: Comparing & { stations: string },
  context: Context,
  onProgress?: Progress,
): Promise<WithProvenance<Comparison>> =>
  compareWith(args, context, onProgress, async () => observedIn(await context.variables.load(args.stations), args));

export const compareFile = (
  args: Comparing & Omit<ObservedLayout, "positions"> & { file: Upload; positions?: Upload },
  context: Context,
  onProgress?: Progress,
): Promise<WithProvenance<Comparison>> =>
  compareWith(args, context, onProgress, async (variable) => {
    const { lonColumn, latColumn, ...rest } = args.layout ?? {};
    const positions =
      args.positions === undefined
        ? undefined
        : await rowsOf(args.positions, { lonColumn, latColumn, dateOrder: rest.dateOrder });
    const rows = await rowsOf(args.file, positions ? rest : args.layout, true);
    try {
      return observedInRows(rows, nameOf(args.file), variable, { ...args, positions });
    } catch (error) {
      throw withLocation(nameOf(args.file), error);
    }
  });
