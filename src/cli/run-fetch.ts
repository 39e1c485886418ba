import { existsSync, statSync } from "node:fs";
import { buildRegionSet } from "../engine/build-regions.ts";
import { fetchSeries } from "../engine/fetch.ts";
import type { RegionSet } from "../engine/region.ts";
import { selectRegions } from "../engine/select-regions.ts";
import { DEFAULT_STATISTICS, needsSpread } from "../engine/series.ts";
import { badInput } from "../errors.ts";
import { csvChunks } from "../output/csv.ts";
import { resultTable } from "../output/result-table.ts";
import type { FetchFlags } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { progress, warnAll } from "./terminal.ts";
import { openVariables } from "./variables.ts";

async function regionSetOf(
  invocation: Invocation,
  { regions, nameField, mask }: FetchFlags,
): Promise<RegionSet | undefined> {
  if (regions === undefined) return undefined;
  const isFile = /[\\/]|\.(geo)?json$/i.test(regions) || (existsSync(regions) && !statSync(regions).isDirectory());
  if (isFile) return buildRegionSet({ id: regions, source: regions, nameField, mask }, invocation.access);
  if (nameField ?? mask)
    throw badInput(
      `--name-field and --mask are for a file of regions, and there is no file ${regions}. A set has those it was added with.`,
    );
  return (await invocation.catalog()).regionSet(regions);
}

export async function runFetch(invocation: Invocation, references: string[], flags: FetchFlags): Promise<void> {
  const { from, to, years, months, step, bin: bins, stat = DEFAULT_STATISTICS, shape = "WIDE", out } = flags;
  if (flags.regions === undefined && (!flags.bbox || flags.name || flags.mask))
    throw badInput("Say where, with --regions SET, --regions FILE or --bbox=WEST,SOUTH,EAST,NORTH.");
  checkOutput(out, [flags.regions, flags.mask, ...references.map((reference) => reference.split("#")[0])]);
  const set = await regionSetOf(invocation, flags);
  const selectors = [
    ...(set ? [{ set: set.id, names: flags.name }] : []),
    ...(flags.bbox ?? []).map((bbox) => ({ bbox })),
  ];
  const regions = await selectRegions(selectors, async () => set as RegionSet);
  const variables = await openVariables(invocation, references, flags, set);
  const question = {
    ...flags,
    variables,
    regions,
    time: { from, to, years, months, step, bins },
    needsSpread: needsSpread(stat),
  };
  const result = await fetchSeries(question, invocation.access, progress());
  warnAll([...(set?.problems ?? []), ...result.warnings]);
  await writeOutput(csvChunks(resultTable(result, shape, stat)), out);
}
