import { range } from "../../arrays.ts";
import { badInput, distinctNotices, type Notice, TidegateError } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import { areaKm2 } from "../../geometry/ellipsoid.ts";
import { parseBox } from "../../geometry/normalize.ts";
import { boxRing, wrapLongitude } from "../../geometry/shape.ts";
import { weighedCells } from "../../geometry/weights.ts";
import { enforceLimit } from "../../limits.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { STANDARD } from "../../units/calendar.ts";
import { parseTime } from "../../units/time-text.ts";
import { needsTime, pointsFrom } from "../points/given-points.ts";
import { type Interpolation, stepFinder } from "../points/point-times.ts";
import { sampleColumn } from "../points/sample-column.ts";
import { orNull } from "../points/sample-details.ts";
import type { ReadContext } from "../reading/context.ts";
import { checkedDepth, type Depth } from "../reading/depth.ts";
import type { Region } from "../regions/region.ts";
import { parseStatistic } from "../statistics/registry.ts";
import { valuesOf } from "../statistics/series.ts";
import { MEANS_ONLY, reductionsOf, seriesOf } from "../statistics/variable-series.ts";
import { ownLabel } from "../time/native-steps.ts";
import { atDepth } from "../variables/at-depth.ts";
import { onElements } from "../variables/derived/cellwise.ts";
import { lookUp } from "../variables/lookups.ts";
import { hasCells, requireReadable, type Variable, type VariableWithCells, variableId } from "../variables/variable.ts";

/** A variable at one step and depth. */
export interface Snapshot {
  variable: VariableWithCells;
  step: number;
  /** The step's label. */
  time?: string;
  reading: ReadContext;
  warnings(): Notice[];
}

export function snapshotOf(
  whole: Variable,
  { time, depth }: { time?: string; depth?: Depth },
  access: SourceAccess,
): Snapshot {
  requireReadable(whole);
  const [id, { timeline }] = [variableId(whole.info), whole];
  const warnings = [...whole.warnings];
  const reading = { access, warn: (notice: Notice): void => void warnings.push(notice) };
  const variable = atDepth(whole, checkedDepth(depth), reading.warn);
  if (!hasCells(variable)) throw badInput(`${id} has no cells. Use fetch or sample.`);
  if (time === undefined && needsTime(whole)) throw badInput(`${id} has many steps. Give the time of one.`);
  const instant = time === undefined ? Number.NaN : parseTime(time, timeline?.calendar ?? STANDARD, "time").start;
  const step = stepFinder(timeline, "NEAREST", timeline?.calendar)(instant)?.[0]?.[0];
  if (step === undefined) throw badInput(`${id} has no step at ${time}. Its times lists those that it has.`);
  return {
    variable,
    step,
    time: timeline && ownLabel(timeline, timeline.steps[step]),
    reading,
    warnings: () => distinctNotices(warnings),
  };
}

export interface CellValue {
  cells: Cells;
  cell: number;
  value: number;
}

/** Values on nodes are shown on elements, unless their own control volumes are wanted. */
export const shownOn = ({ variable }: Snapshot, controlVolumes = false): VariableWithCells =>
  variable.cells.mesh && !controlVolumes ? onElements(variable) : variable;

/** Those that overlap the region, rising. */
export function cellsUnder({ cells }: VariableWithCells, region: Region | undefined): number[] {
  const count = region ? cells.estimate(region.shape) : cells.rows * cells.columns;
  enforceLimit("points", count, `The number of cells, about ${count},`, "Ask for a smaller region, or resample.");
  return region ? weighedCells(cells.weights.of(region.shape, "AREA")).sort((a, b) => a - b) : range(count);
}

export async function cellValues(
  variable: VariableWithCells,
  wanted: number[],
  { step, reading }: Snapshot,
): Promise<CellValue[]> {
  const [{ cells }, reader] = [variable, variable.open(reading)];
  const values = await lookUp(reader, variable, { cells: wanted, steps: wanted.map(() => step) }, reading).finally(() =>
    reader.close(),
  );
  return wanted.map((cell, i) => ({ cells, cell, value: values[i] }));
}

export interface Level {
  layer: number;
  depth: number;
  value: number;
}

/** The levels of the cell that holds a point. Undefined outside the domain. */
export async function profileAt(
  { variable, step, reading }: Snapshot,
  point: { lon: number; lat: number },
): Promise<{ cell: number; floor: number; levels: Level[] } | undefined> {
  const { cells, info } = variable;
  if (!info.levelCount) throw badInput(`${variableId(info)} has no levels, and so no profile.`);
  pointsFrom([point], []);
  const cell = cells.cellAt(point.lon, point.lat);
  if (cell < 0) return undefined;
  const window = { row: Math.floor(cell / cells.columns), column: cell % cells.columns, rows: 1, columns: 1 };
  const reader = variable.open(reading);
  const read = async (depth: Depth) => (await reader.profiles?.([step], window, depth))?.[0]?.()(0);
  const profile = await read({ range: { from: 0, to: Infinity } })
    // Levels that are not in metres still have their values.
    .catch((error: unknown) =>
      error instanceof TidegateError && error.code === "BAD_INPUT" ? read({ bottom: true }) : Promise.reject(error),
    )
    .finally(() => reader.close());
  const levels = Array.from(profile?.values ?? [], (value, i) => ({
    layer: i + 1,
    depth: profile?.depths[i] ?? Number.NaN,
    value,
  }));
  return { cell, floor: profile?.floor ?? Infinity, levels };
}

export interface Raster {
  bbox: number[];
  columns: number;
  rows: number;
}

export interface Resampled {
  lons: number[];
  lats: number[];
  /** By row from the south, then by column from the west. */
  values: (number | null)[];
  missingFractions: (number | null)[];
}

/** The snapshot on a regular grid: as each new cell's exact mean, or as the value at its centre. */
export async function resample(
  snapshot: Snapshot,
  { bbox, columns, rows }: Raster,
  method: "AREA" | Interpolation = "AREA",
): Promise<Resampled> {
  const { variable, step, reading } = snapshot;
  parseBox(bbox);
  if (columns < 1 || rows < 1) throw badInput(`A grid of ${columns} columns and ${rows} rows has no cells.`);
  enforceLimit("resampledCells", columns * rows, `The number of cells, ${columns * rows},`, "Ask for a coarser grid.");
  const [west, south, east, north] = bbox;
  const [width, height] = [(east - west + (east < west ? 360 : 0)) / columns, (north - south) / rows];
  const lons = range(columns).map((i) => wrapLongitude(west + (i + 0.5) * width, -180));
  const lats = range(rows).map((j) => south + (j + 0.5) * height);
  const centres = lats.flatMap((lat) => lons.map((lon) => ({ lon, lat })));
  if (method !== "AREA") {
    const sampling = {
      ...pointsFrom(centres, []),
      inSpace: method,
      order: Int32Array.from(centres.keys()),
      isOneStep: true,
    };
    const values = Array.from(
      (await sampleColumn(variable, { ...sampling, stepsOf: () => [[step, 1]] }, reading)).values,
      orNull,
    );
    return { lons, lats, values, missingFractions: values.map((value) => Number(value === null)) };
  }
  const regions = centres.map(({ lon, lat }): Region => {
    const shape = [[boxRing([lon - width / 2, lat - height / 2, lon + width / 2, lat + height / 2])]];
    return { name: `${lon}, ${lat}`, shape, areaKm2: areaKm2(shape), warnings: [] };
  });
  const reductions = await reductionsOf(variable, regions, MEANS_ONLY);
  const series = await seriesOf(
    { variable, regions, ...reductions, maxMissingFraction: 1, reading },
    [{ label: "", calendar: STANDARD, spans: [] }],
    new Map([[step, [{ period: 0, share: 1, portion: 1 }]]]),
    [],
  );
  const [values, missingFractions] = ["mean", "missingFraction"]
    .map(parseStatistic)
    .map((statistic) => series.map((one) => valuesOf(one, statistic)[0]));
  return { lons, lats, values, missingFractions };
}
