import type { Stencil } from "../../geometry/stencil.ts";
import { enforceLimit } from "../../limits.ts";
import { emptySums, GREATEST, LEAST, MEAN, mergeInto, SPREAD, type Sums, WEIGHT } from "../reading/partial-sums.ts";
import type { Lookups } from "../variables/lookups.ts";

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

// Bounds the memory of one round. Points come in order of time, so it may run to twice this to finish a step.
const MOST_LOOKUPS = 400_000;

/** Needs laid flat, since as objects they would take several times the memory. */
interface Round extends Required<Lookups> {
  /** For each need: its point, and its numbers of steps and cells. */
  sizes: number[];
  /** For each need: its steps' weights, then its cells'. */
  weights: number[];
}

const emptyRound = (): Round => ({ steps: [], cells: [], depths: [], sizes: [], weights: [] });

/** `values` runs along the round's lookups: by need, then step, then cell. */
function settle(round: Round, values: Float64Array, { pooling, statistic, into }: Gathering): void {
  const { sizes, weights } = round;
  const sums = emptySums(1);
  for (let need = 0, at = 0, w = 0; need < sizes.length; need += 3) {
    const [point, steps, cells] = [sizes[need], sizes[need + 1], sizes[need + 2]];
    sums.fill(0);
    let heaviest = 0;
    for (let s = 0; s < steps; s++, at += cells) {
      const share = weights[w + s];
      let [total, weight, origin] = [0, 0, Number.NaN];
      for (let c = 0; c < cells && !(pooling === "first" && weight > 0); c++) {
        const [value, part] = [values[at + c], weights[w + steps + c]];
        if (Number.isNaN(value)) continue;
        if (share * part > heaviest) {
          heaviest = share * part;
          into.cells[point] = round.cells[at + c];
          into.steps[point] = round.steps[at + c];
        }
        if (pooling === "each") mergeInto(sums, 0, share * part, value, 0, value, value, 1);
        // Summing about the first value gives a single or constant value back exactly.
        if (weight === 0) origin = value;
        total += part * (value - origin);
        weight += part;
      }
      const mean = origin + total / weight;
      if (pooling !== "each" && weight > 0) mergeInto(sums, 0, share, mean, 0, mean, mean, 1);
    }
    w += steps + cells;
    if (sums[WEIGHT] === 0) continue;
    into.values[point] = STATISTICS[statistic](sums);
    into.missingFractions[point] = 1 - sums[WEIGHT];
  }
}

/** Reads what the points need, and writes each one's value. */
export async function gather(needs: Iterable<Need>, gathering: Gathering): Promise<void> {
  let round = emptyRound();
  const finish = async (): Promise<void> => {
    const { steps, cells, depths, sizes } = round;
    const lookups = { steps, cells, depths: depths.length > 0 ? depths : undefined };
    settle(round, await gathering.read(lookups, sizes.length / 3), gathering);
    round = emptyRound();
  };
  for (const { point, steps, cells, depth } of needs) {
    enforceLimit(
      "valuesPerPoint",
      steps.length * cells.length,
      "The number of cells × steps for one point",
      "Use a smaller radius or window, or fetch.",
    );
    const isNewStep = steps.at(-1)?.[0] !== round.steps.at(-1);
    if (round.cells.length >= (isNewStep ? MOST_LOOKUPS : 2 * MOST_LOOKUPS)) await finish();
    round.sizes.push(point, steps.length, cells.length);
    for (const [step, share] of steps) {
      round.weights.push(share);
      for (const [cell] of cells) {
        round.steps.push(step);
        round.cells.push(cell);
        if (depth !== undefined) round.depths.push(depth);
      }
    }
    for (const [, weight] of cells) round.weights.push(weight);
  }
  await finish();
}
