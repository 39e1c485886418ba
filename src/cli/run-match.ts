import { groupBy } from "../arrays.ts";
import { depthWarnings, ignoresDepths, matchRows, statusCounts } from "../engine/points/match.ts";
import { stationColumnOf } from "../engine/points/observed-rows.ts";
import { sampleSites } from "../engine/points/site-series.ts";
import { withProvenance } from "../engine/points/traced.ts";
import { badInput, withLocation } from "../errors.ts";
import { TABLE_FORMATS, tableFile } from "../output/formats.ts";
import { matchTable, siteTable } from "../output/point-tables.ts";
import { displayName } from "../sources/address.ts";
import { openWhole } from "../sources/open.ts";
import { type PointLayout, type PointRows, readPointRows } from "../sources/tables/point-rows.ts";
import { spellingOf, writeResult } from "./delivery.ts";
import type { Invocation } from "./invocation.ts";
import type { MatchFlags, SitesFlags } from "./match.ts";
import { arrayFlagsOf, samplingOf } from "./point-options.ts";
import { printNote, printWarnings, progress } from "./terminal.ts";
import { openVariables, prepareReader } from "./variables.ts";

export async function openPointRows(
  { access }: Invocation,
  file: string,
  layout: PointLayout,
  areMeasurements = false,
): Promise<PointRows> {
  try {
    return await readPointRows(await openWhole(file, access), layout, areMeasurements);
  } catch (error) {
    throw withLocation(displayName(file), error);
  }
}

export async function runMatch(
  invocation: Invocation,
  file: string,
  references: string[],
  flags: MatchFlags,
): Promise<void> {
  const { length, resolution, fillFromRowsKm: withinKm, groupBy: groups, closed } = flags;
  const spelling = spellingOf(flags, TABLE_FORMATS, [file, ...references]);
  if (!length !== !resolution) throw badInput("A frame needs both --length and --resolution.");
  if (groups && withinKm === undefined)
    throw badInput("--group-by chooses the rows for --fill-from-rows-km. Give that too.");
  const options = {
    ...samplingOf(flags),
    frame: length && resolution ? { length, resolution } : undefined,
    fillFromRows: withinKm === undefined ? undefined : { withinKm, groupBy: groups },
    bins: flags.bins?.map((binning) => ({ ...binning, closed })),
  };
  if (flags.job) {
    const { submitJob, uploadOf } = await import("./run-jobs.ts");
    const args = {
      ...options,
      ...spelling,
      details: flags.details,
      variables: references,
      file: await uploadOf(invocation, file),
    };
    return submitJob(invocation, { kind: "match", args }, flags);
  }
  await prepareReader(invocation, references);
  const [variables, rows] = await Promise.all([
    openVariables(invocation, references, arrayFlagsOf(flags, references), undefined),
    openPointRows(invocation, file, options.layout),
  ]);
  const match = await withProvenance(variables, options, { access: invocation.access, onProgress: progress() }, (run) =>
    matchRows(variables, rows, options, run),
  );
  printWarnings(match.warnings);
  await writeResult(
    await tableFile(matchTable(match, flags.details), spelling, match.provenance),
    match.provenance,
    flags,
  );
  for (const [{ info }, counts] of groupBy(statusCounts(match), ({ variable }) => variable))
    printNote(`${info.name}: ${counts.map(({ status, count }) => `${count} ${status}`).join(", ")}`);
}

export async function runSites(
  invocation: Invocation,
  file: string,
  references: string[],
  flags: SitesFlags,
): Promise<void> {
  const { from, to, years, months, step, bin: bins, shape = "WIDE" } = flags;
  const spelling = spellingOf(flags, TABLE_FORMATS, [file, ...references]);
  const options = { ...samplingOf(flags), time: { from, to, years, months, step, bins } };
  const rows = await openPointRows(invocation, file, options.layout);
  const unplaced = rows.lons.findIndex((lon, i) => Number.isNaN(lon + rows.lats[i]) || !!rows.faults.get(i)?.BAD_DEPTH);
  if (unplaced >= 0) {
    const [fault = `line ${rows.table.rows[unplaced].line} has no position.`] = Object.values(
      rows.faults.get(unplaced) ?? {},
    );
    throw badInput(`${displayName(file)}: ${fault}`);
  }
  const column = stationColumnOf(rows, flags.nameColumn);
  const names = rows.table.rows.map(({ cells }, i) => cells[column?.index ?? -1] || String(i + 1));
  const variables = await openVariables(invocation, references, arrayFlagsOf(flags, references), undefined);
  const places = { ...rows, depths: ignoresDepths(options) ? undefined : rows.depths };
  const series = await withProvenance(
    variables,
    options,
    { access: invocation.access, onProgress: progress() },
    (run) => sampleSites(variables, { names, places }, options, run),
  );
  printWarnings([
    ...rows.table.problems,
    ...variables.flatMap((variable) => depthWarnings(rows, variable, options)),
    ...series.warnings,
  ]);
  await writeResult(await tableFile(siteTable(series, shape), spelling, series.provenance), series.provenance, flags);
}
