import { existsSync, statSync } from "node:fs";
import { kept } from "../arrays.ts";
import { buildRegionSet } from "../engine/build-regions.ts";
import { fetchSeries } from "../engine/fetch.ts";
import type { Region, RegionSet } from "../engine/region.ts";
import { selectRegions } from "../engine/select-regions.ts";
import { DEFAULT_STATISTICS, needsSpread } from "../engine/series.ts";
import { badInput } from "../errors.ts";
import { csvChunks } from "../output/csv.ts";
import { resultTable } from "../output/result-table.ts";
import { displayName, isRemote } from "../sources/address.ts";
import type { FetchFlags } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { progress, warnAll } from "./terminal.ts";
import { openVariables } from "./variables.ts";

const isFile = (regions: string): boolean =>
  /[\\/]|\.(geo)?json$/i.test(regions) || (existsSync(regions) && !statSync(regions).isDirectory());

async function regionsOf(
  invocation: Invocation,
  { sets, bbox = [], nameField, mask }: FetchFlags,
): Promise<{ regions: Region[]; sets: RegionSet[] }> {
  const selectors = sets.flatMap(({ regions, names }) => (regions === undefined ? [] : [{ set: regions, names }]));
  if (selectors.length === 0 && (bbox.length === 0 || sets[0].names)) {
    throw badInput(
      "Say where, with --regions SET, --regions FILE or --bbox=WEST,SOUTH,EAST,NORTH. A --name needs --regions.",
    );
  }
  if ((nameField ?? mask) && !selectors.some(({ set }) => isFile(set))) {
    throw badInput(
      "--name-field and --mask apply to a file given to --regions. A set has those it was added with, and a box has none.",
    );
  }
  const opened = new Map<string, Promise<RegionSet>>();
  const open = async (id: string): Promise<RegionSet> =>
    isFile(id)
      ? buildRegionSet({ id: isRemote(id) ? displayName(id) : id, source: id, nameField, mask }, invocation.access)
      : (await invocation.catalog()).regionSet(id);
  const regions = await selectRegions([...selectors, ...bbox.map((box) => ({ bbox: box }))], (id) =>
    kept(opened, id, () => open(id)),
  );
  return { regions, sets: await Promise.all(opened.values()) };
}

export async function runFetch(invocation: Invocation, references: string[], flags: FetchFlags): Promise<void> {
  const { from, to, years, months, step, bin: bins, stat = DEFAULT_STATISTICS, shape = "WIDE", out } = flags;
  checkOutput(out, [
    ...flags.sets.map(({ regions }) => regions),
    flags.mask,
    ...references.map((reference) => reference.split("#")[0]),
  ]);
  const { regions, sets } = await regionsOf(invocation, flags);
  const variables = await openVariables(invocation, references, flags, sets[0]);
  const question = {
    ...flags,
    variables,
    regions,
    time: { from, to, years, months, step, bins },
    needsSpread: needsSpread(stat),
  };
  const result = await fetchSeries(question, invocation.access, progress());
  warnAll([...sets.flatMap(({ problems }) => problems), ...result.warnings]);
  await writeOutput(csvChunks(resultTable(result, shape, stat)), out);
}
