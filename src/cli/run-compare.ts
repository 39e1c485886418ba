import { existsSync } from "node:fs";
import { resample, snapshotOf } from "../engine/cells/snapshot.ts";
import { type Comparison, compare, type Observed, observedIn, pooled } from "../engine/points/compare.ts";
import { observedInRows } from "../engine/points/observed-rows.ts";
import { withProvenance } from "../engine/points/traced.ts";
import { CellVariable } from "../engine/variables/cell-variable.ts";
import type { Variable } from "../engine/variables/variable.ts";
import { badInput, TidegateError, withLocation } from "../errors.ts";
import { enclosingBox } from "../geometry/antimeridian.ts";
import { type Box, wrapLongitude } from "../geometry/shape.ts";
import { type Backdrop, comparisonPage } from "../output/comparison-page.ts";
import { type FormatOptions, TABLE_FORMATS, tableFile } from "../output/formats.ts";
import { bboxOf } from "../output/geojson.ts";
import { pairTable, scoreTable } from "../output/point-tables.ts";
import type { SourceAccess } from "../sources/access.ts";
import { displayName, isRemote } from "../sources/address.ts";
import { STANDARD } from "../units/calendar.ts";
import { formatInstant } from "../units/time-text.ts";
import type { CompareFlags } from "./compare.ts";
import { spellingOf, writeResult } from "./delivery.ts";
import type { Invocation } from "./invocation.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { arrayFlagsOf, samplingOf } from "./point-options.ts";
import { openPointRows } from "./run-match.ts";
import { printWarnings, progress } from "./terminal.ts";
import { openVariables } from "./variables.ts";

const MAP_CELLS = 80;

/** A square around the stations, with the model's water at the time of the first pair. */
async function backdropOf(
  { variable, observed: { lons, lats, times }, model }: Comparison,
  access: SourceAccess,
): Promise<Backdrop> {
  const placed = [...lons.keys()].filter((i) => !Number.isNaN(lons[i]));
  const [west, south, east, north] = enclosingBox(
    placed.map((i): Box => [wrapLongitude(lons[i], -180), lats[i], wrapLongitude(lons[i], -180), lats[i]]),
  );
  const [lon, lat] = [(west + east) / 2, (south + north) / 2];
  const cos = Math.max(0.1, Math.cos((lat * Math.PI) / 180));
  const [, bottom = -1, , top = 1] = variable.box ?? [];
  const half = Math.max(0.7 * (north - south), 0.7 * (east - west) * cos, Math.min(1, (top - bottom) / 2));
  const left = wrapLongitude(lon - Math.min(179, half / cos), -180);
  const box: Box = [left, Math.max(-90, lat - half), left + 2 * Math.min(179, half / cos), Math.min(90, lat + half)];
  const time = times[model.findIndex((value) => !Number.isNaN(value))];
  if (!(variable instanceof CellVariable)) return { box };
  try {
    const snapshot = snapshotOf(
      variable,
      { time: Number.isFinite(time) ? formatInstant(STANDARD, time) : undefined },
      access,
    );
    return {
      box,
      water: await resample(snapshot, { bbox: bboxOf(box), columns: MAP_CELLS, rows: MAP_CELLS }, "NEAREST"),
    };
  } catch (error) {
    if (error instanceof TidegateError && error.code === "BAD_INPUT") return { box };
    throw error;
  }
}

const isFile = (source: string): boolean =>
  existsSync(source) ||
  (!source.includes("#") &&
    (isRemote(source) || !source.includes("/") || /\.(csv|tsv|txt|xlsx|gz|zip)$/i.test(source)));

async function readObserved(
  invocation: Invocation,
  sources: string[],
  variable: Variable,
  flags: CompareFlags,
): Promise<Observed> {
  const { layout } = samplingOf(flags);
  const { lonColumn, latColumn, ...ofMeasurements } = layout;
  const positions =
    flags.positions === undefined
      ? undefined
      : await openPointRows(invocation, flags.positions, { lonColumn, latColumn, dateOrder: layout.dateOrder });
  const parts: Observed[] = [];
  for (const source of sources) {
    if (!isFile(source)) {
      const [stations] = await openVariables(invocation, [source], {}, undefined);
      parts.push(observedIn(stations, flags));
      continue;
    }
    const name = displayName(source);
    const rows = await openPointRows(invocation, source, positions ? ofMeasurements : layout, true);
    try {
      const observed = observedInRows(rows, name, variable, { ...flags, layout, positions });
      parts.push({
        ...observed,
        warnings: observed.warnings.map(({ code, message }) => ({ code, message: `${name}: ${message}` })),
      });
    } catch (error) {
      throw withLocation(name, error);
    }
  }
  return pooled(parts);
}

async function submitCompare(
  invocation: Invocation,
  variable: string,
  sources: string[],
  spelling: FormatOptions,
  flags: CompareFlags,
): Promise<void> {
  if (sources.length > 1 || flags.pairs || flags.page)
    throw badInput("A job compares with one source of observations, and writes the scores alone.");
  const [{ submitJob, uploadOf }, [source]] = [await import("./run-jobs.ts"), sources];
  const { column, units, stationColumn, position, within, removeTide } = flags;
  const observations = isFile(source) ? { file: await uploadOf(invocation, source) } : { stations: source };
  const positions = flags.positions === undefined ? undefined : await uploadOf(invocation, flags.positions);
  const args = {
    ...samplingOf(flags),
    ...spelling,
    ...observations,
    variable,
    column,
    units,
    stationColumn,
    position,
    positions,
    within,
    removeTide,
  };
  await submitJob(invocation, { kind: "compare", args }, flags);
}

export async function runCompare(
  invocation: Invocation,
  reference: string,
  sources: string[],
  flags: CompareFlags,
): Promise<void> {
  const { pairs, page, removeTide } = flags;
  const inputs = [...sources, flags.positions, reference];
  const [spelling, pairSpelling] = [flags, { out: pairs }].map((own) => spellingOf(own, TABLE_FORMATS, inputs));
  checkOutput(page, inputs);
  if (flags.job) return submitCompare(invocation, reference, sources, spelling, flags);
  const [variable] = await openVariables(invocation, [reference], arrayFlagsOf(flags, [reference]), undefined);
  const [observed, options] = [
    await readObserved(invocation, sources, variable, flags),
    { ...samplingOf(flags), removeTide },
  ];
  const comparison = await withProvenance(
    [variable],
    options,
    { access: invocation.access, onProgress: progress() },
    (run) => compare(variable, observed, options, run),
  );
  const { warnings, provenance } = comparison;
  printWarnings(warnings);
  await writeResult(await tableFile(scoreTable(comparison), spelling, provenance), provenance, flags);
  if (pairs)
    await writeResult(await tableFile(pairTable(comparison), pairSpelling, provenance), provenance, { out: pairs });
  if (page) await writeOutput([comparisonPage(comparison, await backdropOf(comparison, invocation.access))], page);
}
