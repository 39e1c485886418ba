import { LRUCache } from "lru-cache";
import { getOrCreate } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import { cellsNear, circleAround } from "../../geometry/distance.ts";
import { areaKm2 } from "../../geometry/ellipsoid.ts";
import { linearStencil } from "../../geometry/interpolation.ts";
import type { Point } from "../../geometry/shape.ts";
import type { Stencil } from "../../geometry/stencil.ts";
import { weighedCells } from "../../geometry/weights.ts";
import type { ReadContext } from "../reading/context.ts";
import type { Depth } from "../reading/depth.ts";
import { unitPartsOf } from "../statistics/direction-series.ts";
import { cellsAtDepth, depthIgnored } from "../variables/at-depth.ts";
import { bearingOf } from "../variables/derived/cellwise.ts";
import { type Lookups, lookUp } from "../variables/lookups.ts";
import { hasCells, type Variable, type VariableWithCells, variableId } from "../variables/variable.ts";
import { type Gathered, gather, type Need, type Pooling, type SampleStatistic } from "./gathering.ts";
import type { Interpolation } from "./point-times.ts";

export const STATUSES = ["OK", "FILLED", "NO_DATA", "OUTSIDE_DOMAIN", "OUTSIDE_TIME"] as const;

export type SampleStatus = (typeof STATUSES)[number];

/** Each list runs along the points. NaN is no depth, and a point whose longitude is NaN is passed over. */
export interface Places {
  lons: Float64Array;
  lats: Float64Array;
  depths?: Float64Array;
}

export interface SpaceOptions {
  depth?: Depth;
  inSpace?: Interpolation;
  radiusKm?: number;
  statistic?: SampleStatistic;
  fill?: { nearestWithinKm?: number; meanWithinKm?: number };
}

export interface Sampling extends Places, SpaceOptions {
  /** The points in order of time. */
  order: Int32Array;
  stepsOf(point: number): Stencil | undefined;
  /** Set where no value is made of several steps. */
  isOneStep: boolean;
}

export interface SampleColumn extends Gathered {
  variable: Variable;
  places: Places;
  status: SampleStatus[];
}

export const emptyColumn = (variable: Variable, places: Places): SampleColumn => ({
  variable,
  places,
  values: places.lons.map(() => Number.NaN),
  missingFractions: places.lons.map(() => 1),
  cells: new Int32Array(places.lons.length).fill(-1),
  steps: new Int32Array(places.lons.length).fill(-1),
  status: new Array(places.lons.length).fill("OUTSIDE_DOMAIN"),
});

/** Empty outside the domain. */
type CellsAt = (point: Point) => Stencil;

/** Sites come again at every step. */
function remembered(cellsAt: CellsAt): CellsAt {
  const known = new LRUCache<string, Stencil>({ maxSize: 1_000_000, sizeCalculation: ({ length }) => length + 1 });
  return (point) => getOrCreate(known, point.join(), () => cellsAt(point));
}

function ownCells(cells: Cells, { inSpace, radiusKm }: SpaceOptions): CellsAt {
  if (radiusKm !== undefined) {
    return remembered((point) => {
      const circle = circleAround(point, radiusKm);
      const [weights, area] = [cells.overlaps(circle), areaKm2(circle)];
      return weighedCells(weights).map((cell, i) => [cell, weights.values[i] / area]);
    });
  }
  return (point) => {
    const cell = cells.cellAt(point[0], point[1]);
    return cell < 0 ? [] : inSpace === "LINEAR" ? linearStencil(cells, cell, point) : [[cell, 1]];
  };
}

/** Reads values by cell, or by row of a table, and by step. */
interface ValueSource {
  /** Calls `advance` with each share of the lookups that it has finished. */
  read(lookups: Lookups, advance: (share: number) => void): Promise<Float64Array>;
  close?(): Promise<void>;
}

/** `isDeep` is set for the points that have a depth of their own. */
type OpenValues = (isDeep: boolean) => ValueSource;

function openCells(variable: VariableWithCells, reading: ReadContext): ValueSource {
  const reader = variable.open(reading);
  return {
    read: (lookups, advance) => lookUp(reader, variable, lookups, { ...reading, advance }),
    close: () => reader.close(),
  };
}

/** One pass over the points that have no value yet. Those that gain one get `status`. */
async function pass(
  column: SampleColumn,
  sampling: Sampling,
  openValues: OpenValues,
  cellsAt: CellsAt,
  pooling: Pooling,
  status: SampleStatus,
  reading: ReadContext,
): Promise<void> {
  const { variable, values } = column;
  const { lons, lats, depths, order, statistic = "MEAN" } = sampling;
  const hasDepth = (point: number): boolean => !!depths && !!variable.info.levelCount && !Number.isNaN(depths[point]);
  function* needs(isDeep: boolean): Generator<Need> {
    for (const point of order) {
      if (hasDepth(point) !== isDeep || Number.isNaN(lons[point]) || !Number.isNaN(values[point])) continue;
      const steps = sampling.stepsOf(point);
      if (status === "FILLED" && !steps) continue;
      const cells = cellsAt([lons[point], lats[point]]);
      if (status === "OK" && cells.length > 0) column.status[point] = steps ? "NO_DATA" : "OUTSIDE_TIME";
      if (steps && cells.length > 0) yield { point, cells, steps, depth: isDeep ? depths?.[point] : undefined };
    }
  }
  for (const isDeep of depths && variable.info.levelCount ? [false, true] : [false]) {
    const advanceBy = (points: number): void => reading.advance?.(status === "OK" ? points : 0);
    const source = openValues(isDeep);
    const read = (lookups: Lookups, points: number): Promise<Float64Array> =>
      source.read(lookups, (share) => advanceBy(share * points));
    await gather(needs(isDeep), { read, pooling, statistic, into: column }).finally(() => source.close?.());
  }
  for (let point = 0; point < values.length; point++)
    if (!Number.isNaN(values[point]) && column.status[point] !== "OK") column.status[point] = status;
}

async function sampleCells(
  variable: VariableWithCells,
  sampling: Sampling,
  reading: ReadContext,
): Promise<SampleColumn> {
  const [column, { cells }] = [emptyColumn(variable, sampling), variable];
  const { radiusKm, fill: { nearestWithinKm, meanWithinKm } = {} } = sampling;
  const open: OpenValues = (isDeep) => openCells(isDeep ? variable : cellsAtDepth(variable, sampling.depth), reading);
  await pass(
    column,
    sampling,
    open,
    ownCells(cells, sampling),
    radiusKm === undefined ? "mean" : "each",
    "OK",
    reading,
  );
  const within = nearestWithinKm ?? meanWithinKm;
  if (within === undefined) return column;
  const near = remembered((point) => cellsNear(cells, point, within).map(({ cell }) => [cell, 1]));
  await pass(column, sampling, open, near, nearestWithinKm === undefined ? "mean" : "first", "FILLED", reading);
  return column;
}

async function sampleDirection(variable: Variable, sampling: Sampling, reading: ReadContext): Promise<SampleColumn> {
  if ((sampling.statistic ?? "MEAN") !== "MEAN")
    throw badInput(`${variableId(variable.info)} is a direction, and has only a mean.`);
  const [east, north] = unitPartsOf(variable);
  const column = await sampleValues(east, sampling, reading);
  const { values } = await sampleValues(north, sampling, { ...reading, advance: undefined });
  return { ...column, variable, values: column.values.map((value, i) => bearingOf(value, values[i])) };
}

/** One variable at the points. */
export async function sampleColumn(
  variable: Variable,
  sampling: Sampling,
  reading: ReadContext,
): Promise<SampleColumn> {
  const { depth, depths, inSpace, radiusKm, fill, isOneStep } = sampling;
  const hasDepths = !!depths?.some((metres) => !Number.isNaN(metres));
  if ((depth || hasDepths) && !variable.info.levelCount) reading.warn(depthIgnored(variable));
  const isSingleValue = isOneStep && inSpace !== "LINEAR" && !hasDepths && !radiusKm && !fill?.meanWithinKm;
  return (variable.info.isDirection && !isSingleValue ? sampleDirection : sampleValues)(variable, sampling, reading);
}

async function sampleValues(variable: Variable, sampling: Sampling, reading: ReadContext): Promise<SampleColumn> {
  if (hasCells(variable)) return sampleCells(variable, sampling, reading);
  const { rows } = variable;
  if (!rows)
    throw badInput(
      `${variableId(variable.info)} holds stations, which have no value between them. To pair them with a model, use compare.`,
    );
  const column = emptyColumn(variable, sampling);
  const rowAt = remembered((point) => [rows.rowAt(point)].filter((row) => row >= 0).map((row) => [row, 1]));
  const source: ValueSource = {
    read: async ({ cells, steps }) => Float64Array.from(cells, (row, i) => rows.valueAt(row, steps[i])),
  };
  await pass(column, sampling, () => source, rowAt, "mean", "OK", reading);
  return column;
}
