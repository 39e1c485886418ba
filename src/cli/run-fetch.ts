import { kept } from "../arrays.ts";
import { fetchSeries } from "../engine/fetch.ts";
import { DEFAULT_MEASURES } from "../engine/measures.ts";
import type { Region, RegionSet } from "../engine/region.ts";
import { selectRegions } from "../engine/select-regions.ts";
import { badInput } from "../errors.ts";
import { csvChunks } from "../output/csv.ts";
import { resultTable } from "../output/result-table.ts";
import { isRemote } from "../sources/address.ts";
import { openArrays } from "../sources/open.ts";
import type { FetchFlags } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { isRegionFile, openRegionSet } from "./region-sources.ts";
import { progress, warnAll } from "./terminal.ts";
import { openVariables } from "./variables.ts";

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
    kept(opened, id, () => openRegionSet(invocation, id, flags)),
  );
  return { regions, sets: await Promise.all(opened.values()) };
}

export async function runFetch(invocation: Invocation, references: string[], flags: FetchFlags): Promise<void> {
  const {
    from,
    to,
    years,
    months,
    step,
    bin: bins,
    above,
    below,
    stat = DEFAULT_MEASURES,
    shape = "WIDE",
    out,
  } = flags;
  checkOutput(out, [
    ...flags.sets.map(({ regions }) => regions),
    flags.mask,
    ...references.map((reference) => reference.split("#")[0]),
  ]);
  // A NetCDF-4 header is read in a worker and then kept, so that can go on beside the regions.
  const [source] = references[0].split("#");
  const early =
    /\.nc4?$/.test(source) && !isRemote(source)
      ? openArrays(source, invocation.access).then(
          (open) => open.close(),
          () => {},
        )
      : undefined;
  const [{ regions, sets }] = await Promise.all([regionsOf(invocation, flags), early]);
  if (!flags.maskBy && (above ?? below) !== undefined)
    throw badInput(
      "--above and --below are the limits of --mask-by. For the share above a value, use --stat above:VALUE.",
    );
  const opened = await openVariables(
    invocation,
    [...references, ...[flags.weightBy, flags.maskBy].flatMap((reference) => reference ?? [])],
    flags,
    sets[0],
  );
  const measures = [...stat, ...(flags.baseline ? [flags.baseline] : [])];
  const question = {
    ...flags,
    variables: opened.slice(0, references.length),
    weightBy: flags.weightBy ? opened[references.length] : undefined,
    maskBy: flags.maskBy ? { variable: opened[opened.length - 1], above, below } : undefined,
    store: references.some((reference) => reference.includes("#")) ? undefined : await invocation.store(),
    regions,
    measures,
    time: { from, to, years, months, step, bins },
  };
  const result = await fetchSeries(question, invocation.access, progress());
  warnAll([...sets.flatMap(({ problems }) => problems), ...result.warnings]);
  if (!flags.isIndexing) await writeOutput(csvChunks(resultTable(result, shape, measures)), out);
}
