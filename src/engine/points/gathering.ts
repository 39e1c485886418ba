import type { Stencil } from "../../geometry/stencil.ts";
import { enforceLimit } from "../../limits.ts";
import type { Lookups } from "../look-up.ts";
import { emptySums, GREATEST, LEAST, MEAN, mergeInto, SPREAD, type Sums, WEIGHT } from "../sums.ts";

export type SampleStatistic = "MEAN" | "MIN" | "MAX" | "STD_DEV";

const STATISTICS: Record<SampleStatistic, (sums: Sums) => number> = {
  MEAN: (sums) => sums[MEAN],
  MIN: (sums) => sums[LEAST],
  MAX: (sums) => sums[GREATEST],
  STD_DEV: (sums) => Math.sqrt(sums[SPREAD] / sums[WEIGHT]),
};

/** What one point needs. */
export interface Need {
  point: number;
  cells: Stencil;
  steps: Stencil;
  depth?: number;
}

/**
 * How a point's cells count at each step: as their weighted mean, as the first that has a value,
 * or each for itself, so that a statistic sees their spread.
 */
export type Pooling = "mean" | "first" | "each";

/** Each list runs along the points. */
export interface Gathered {
  values: Float64Array;
  missingFractions: Float64Array;
  /** The cell and step that weighed most, or -1. */
  cells: Int32Array;
  steps: Int32Array;
}

export interface Gathering {
  read(lookups: Lookups, points: number): Promise<Float64Array>;
  pooling: Pooling;
  statistic: SampleStatistic;
  into: Gathered;
}

// Bounds the memory of one round. Points come in order of time, so few steps are read in two rounds.
const MOST_LOOKUPS = 400_000;

const sums = emptySums(1);

/** `values` has the need's, by step and then cell, from `at` on. */
function settle(
  { point, cells, steps }: Need,
  values: Float64Array,
  at: number,
  { pooling, statistic, into }: Gathering,
): void {
  sums.fill(0);
  let heaviest = 0;
  for (let s = 0; s < steps.length; s++) {
    const share = steps[s][1];
    let [total, weight, origin] = [0, 0, Number.NaN];
    for (let c = 0; c < cells.length && !(pooling === "first" && weight > 0); c++) {
      const value = values[at + s * cells.length + c];
      if (Number.isNaN(value)) continue;
      if (share * cells[c][1] > heaviest) {
        heaviest = share * cells[c][1];
        into.cells[point] = cells[c][0];
        into.steps[point] = steps[s][0];
      }
      if (pooling === "each") mergeInto(sums, 0, share * cells[c][1], value, 0, value, value, 1);
      // Summing about the first value gives a single or constant value back exactly.
      if (weight === 0) origin = value;
      total += cells[c][1] * (value - origin);
      weight += cells[c][1];
    }
    const mean = origin + total / weight;
    if (pooling !== "each" && weight > 0) mergeInto(sums, 0, share, mean, 0, mean, mean, 1);
  }
  if (sums[WEIGHT] === 0) return;
  into.values[point] = STATISTICS[statistic](sums);
  into.missingFractions[point] = 1 - sums[WEIGHT];
}

/** Reads what the points need, and writes each one's value. */
export async function gather(needs: Iterable<Need>, gathering: Gathering): Promise<void> {
  let [round, lookups]: [Need[], Required<Lookups>] = [[], { steps: [], cells: [], depths: [] }];
  const finish = async (): Promise<void> => {
    const values = await gathering.read(
      { ...lookups, depths: lookups.depths.length > 0 ? lookups.depths : undefined },
      round.length,
    );
    let at = 0;
    for (const need of round) {
      settle(need, values, at, gathering);
      at += need.steps.length * need.cells.length;
    }
    [round, lookups] = [[], { steps: [], cells: [], depths: [] }];
  };
  for (const need of needs) {
    const { steps, cells, depth } = need;
    enforceLimit(
      "valuesPerPoint",
      steps.length * cells.length,
      "The number of cells × steps for one point",
      "Use a smaller radius or window, or fetch.",
    );
    for (const [step] of steps) {
      for (const [cell] of cells) {
        lookups.steps.push(step);
        lookups.cells.push(cell);
        if (depth !== undefined) lookups.depths.push(depth);
      }
    }
    round.push(need);
    if (lookups.cells.length >= MOST_LOOKUPS) await finish();
  }
  await finish();
}
