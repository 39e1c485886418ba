import { getOrCreate } from "../arrays.ts";
import type { Region, RegionSet } from "../engine/regions/region.ts";
import { type RegionSelector, selectRegions, unite } from "../engine/regions/select-regions.ts";
import { fetchSeries } from "../engine/statistics/fetch.ts";
import { DEFAULT_MEASURES, FILLING_MEASURES } from "../engine/statistics/measures.ts";
import { fetchTotals } from "../engine/statistics/totals.ts";
import { badInput, distinctNotices } from "../errors.ts";
import { RESULT_FORMATS, resultFile, SUBSET_FORMATS, subsetFile, TABLE_FORMATS } from "../output/formats.ts";
import { geometryOf } from "../output/geojson.ts";
import { spellingOf, writeResult } from "./delivery.ts";
import type { FetchFlags } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { isRegionFile, openRegionSet } from "./region-sources.ts";
import { printWarnings, progress } from "./terminal.ts";
import { openVariables, prepareReader } from "./variables.ts";

async function regionsOf(invocation: Invocation, flags: FetchFlags): Promise<{ regions: Region[]; sets: RegionSet[] }> {
  const { sets, bbox = [], nameField, mask } = flags;
  const selectors = sets.flatMap(({ regions, names }) => (regions === undefined ? [] : [{ set: regions, names }]));
  if (selectors.length === 0 && (bbox.length === 0 || sets[0].names)) {
    throw badInput(
      "Say where, with --regions SET, --regions FILE or --bbox=WEST,SOUTH,EAST,NORTH. A --name needs --regions.",
    );
  }
  if ((nameField ?? mask) && !selectors.some(({ set }) => isRegionFile(set))) {
    throw badInput(
      "--name-field and --mask apply to a file given to --regions. A set has those it was added with, and a box has none.",
    );
  }
  const opened = new Map<string, Promise<RegionSet>>();
  const regions = await selectRegions([...selectors, ...bbox.map((box) => ({ bbox: box }))], (id) =>
    getOrCreate(opened, id, () => openRegionSet(invocation, id, flags)),
  );
  return { regions, sets: await Promise.all(opened.values()) };
}

/** For a job, whose worker may not see this machine's files: their regions go along as polygons. */
async function selectorsOf(invocation: Invocation, flags: FetchFlags): Promise<RegionSelector[]> {
  const { regions } = await regionsOf(invocation, flags);
  const sets = flags.sets.flatMap(({ regions: set, names }) => (set === undefined ? [] : [{ set, names }]));
  if (sets.some(({ set }) => isRegionFile(set)))
    return regions.map(({ name, shape }) => ({ geometry: geometryOf(shape), label: name }));
  return [...sets, ...(flags.bbox ?? []).map((bbox) => ({ bbox }))];
}

const inputsOf = ({ sets, mask }: FetchFlags, references: string[]): (string | undefined)[] => [
  ...sets.map(({ regions }) => regions),
  mask,
  ...references,
];

export async function runFetch(invocation: Invocation, references: string[], flags: FetchFlags): Promise<void> {
  const { from, to, years, months, step, bin: bins, above, below, stat = DEFAULT_MEASURES, shape, totals = [] } = flags;
  const spelling = spellingOf(flags, totals.length > 0 ? TABLE_FORMATS : RESULT_FORMATS, inputsOf(flags, references));
  if (!flags.maskBy && (above ?? below) !== undefined)
    throw badInput(
      "--above and --below are the limits of --mask-by. For the share above a value, use --stat above:VALUE.",
    );
  const measures = [...stat, ...(flags.baseline ? [flags.baseline] : []), ...(flags.fill ? FILLING_MEASURES : [])];
  const { predictor: predictors = [] } = flags;
  if (predictors.length > 0 && !measures.some(({ kind }) => kind === "filling"))
    throw badInput("--predictor helps to fill gaps. Add --fill.");
  const { depth, weighting, maxMissingFraction, skipFailedSources, weightBy, maskBy } = flags;
  const options = {
    depth,
    weighting,
    maxMissingFraction,
    skipFailedSources,
    measures,
    time: { from, to, years, months, step, bins },
  };
  if (flags.job) {
    const mask = maskBy === undefined ? undefined : { variable: maskBy, above, below };
    const args = {
      ...options,
      ...spelling,
      shape,
      totals,
      weightBy,
      predictors,
      maskBy: mask,
      variables: references,
      regions: await selectorsOf(invocation, flags),
    };
    return (await import("./run-jobs.ts")).submitJob(
      invocation,
      { kind: flags.isIndexing ? "index" : "fetch", args },
      flags,
    );
  }
  await prepareReader(invocation, references);
  const { regions, sets } = await regionsOf(invocation, flags);
  const all = [...references, ...predictors, ...[weightBy, maskBy].flatMap((reference) => reference ?? [])];
  const opened = await openVariables(invocation, all, flags, sets[0]);
  const question = {
    ...options,
    regions,
    variables: opened.slice(0, references.length),
    predictors: opened.slice(references.length, references.length + predictors.length),
    weightBy: weightBy ? opened[references.length + predictors.length] : undefined,
    maskBy: maskBy ? { variable: opened[opened.length - 1], above, below } : undefined,
    store: all.some((reference) => reference.includes("#")) ? undefined : await invocation.store(),
  };
  const result = await fetchSeries(question, { access: invocation.access, onProgress: progress() });
  const margins = await fetchTotals(question, totals, { access: invocation.access, onProgress: progress() });
  printWarnings(
    distinctNotices([
      ...sets.flatMap(({ problems }) => problems),
      ...[result, ...margins].flatMap(({ warnings }) => warnings),
    ]),
  );
  if (!flags.isIndexing)
    await writeResult(await resultFile(result, margins, measures, { ...spelling, shape }), result.provenance, flags);
}

export async function runSubset(invocation: Invocation, reference: string, flags: FetchFlags): Promise<void> {
  const [{ from, to, depth }, spelling] = [flags, spellingOf(flags, SUBSET_FORMATS, inputsOf(flags, [reference]))];
  if (!flags.out && !flags.job && process.stdout.isTTY) throw badInput("Name the file to write, as in --out cells.nc");
  const { regions } = await regionsOf(invocation, flags);
  const region = regions.length === 1 ? regions[0] : await unite(regions);
  if (flags.job) {
    const args = {
      ...spelling,
      from,
      to,
      depth,
      variable: reference,
      region: { geometry: geometryOf(region.shape), label: region.name },
    };
    return (await import("./run-jobs.ts")).submitJob(invocation, { kind: "subset", args }, flags);
  }
  const [variable] = await openVariables(invocation, [reference], flags, undefined);
  const subset = await (await import("../engine/cells/subset.ts")).subsetOf(variable, region, flags, {
    access: invocation.access,
    onProgress: progress(),
  });
  printWarnings(subset.warnings);
  await writeResult(await subsetFile(subset, spelling), subset.provenance, flags);
}
