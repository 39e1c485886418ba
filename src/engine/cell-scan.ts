import { badInput } from "../errors.ts";
import type { Weights } from "../geometry/weights.ts";
import { inOrder } from "../in-order.ts";
import { takeTurn } from "../turns.ts";
import type { CellReader } from "./cell-reader.ts";
import { planReads } from "./read-plan.ts";
import { Reducer, tallyPatch } from "./reduce.ts";
import { emptySums } from "./sums.ts";
import type { Reading, ReductionOptions, StepResult } from "./variable.ts";
import { cellsIn, type Patch, type Tile } from "./windows.ts";

export interface Scanning extends ReductionOptions {
  weights: Weights[];
  columns: number;
  values: CellReader;
  /** What each cell's weight is multiplied by. A cell without a positive factor is no part of the region. */
  factors?: CellReader;
  /** Sees each plane of values. */
  watch(values: Float64Array): void;
}

export interface ScannedStep extends StepResult {
  /** With factors, for each region: the weight of its cells that count, before and after they are multiplied. */
  counted?: Float64Array;
}

function withFactors({ region, runs, weights }: Patch, factors: Float64Array, counted: Float64Array): Patch {
  const [kept, weighed]: number[][] = [[], []];
  for (let run = 0; run < runs.length; run += 3) {
    for (let cell = runs[run], at = runs[run + 1], end = cell + runs[run + 2], next = -1; cell < end; cell++, at++) {
      const factor = factors[cell];
      if (factor < 0)
        throw badInput(`The variable to weigh by has the negative value ${factor}. Weights must be 0 or more.`);
      if (!(factor > 0)) continue;
      if (cell === next) kept[kept.length - 1]++;
      else kept.push(cell, weighed.length, 1);
      next = cell + 1;
      weighed.push(weights[at] * factor);
      counted[2 * region] += weights[at];
      counted[2 * region + 1] += weights[at] * factor;
    }
  }
  return { region, runs: Int32Array.from(kept), weights: Float64Array.from(weighed) };
}

/** Reads the steps, a few windows ahead, and gives each one's sums in order. */
export async function* scanCells(
  { weights, columns, values, factors, needsSpread, needsHistograms, watch }: Scanning,
  steps: number[],
  reading: Reading,
): AsyncGenerator<ScannedStep> {
  const { tiles, batches, largest, readsAtOnce } = await planReads(values, weights, columns, steps);
  function* reads(): Generator<[number[], Tile]> {
    for (const batch of batches) for (const tile of tiles) yield [batch, tile];
  }
  const read = async ([batch, tile]: [number[], Tile]) => {
    const [planes, factorPlanes] = await Promise.all([
      values.read(batch, tile.window),
      factors?.read(batch, tile.window),
    ]);
    return { batch, tile, planes, factorPlanes };
  };
  const reducer = new Reducer(
    tiles.flatMap(({ patches }) => patches),
    largest,
    !!factors,
  );
  const factorScratch = new Float64Array(factors ? largest : 0);
  const blank = (step: number): ScannedStep => ({
    step,
    sums: emptySums(weights.length),
    histograms: needsHistograms ? weights.map(() => new Map()) : undefined,
    counted: factors && new Float64Array(2 * weights.length),
  });
  let results: (ScannedStep | undefined)[] = [];
  for await (const { batch, tile, planes, factorPlanes } of inOrder(reads(), readsAtOnce, read)) {
    reading.access.signal?.throwIfAborted();
    if (tile === tiles[0]) results = batch.map(blank);
    const size = cellsIn(tile.window);
    for (const [i, plane] of planes.entries()) {
      // A step is absent as a whole, even if some of its windows were read.
      if (!plane || (factorPlanes && !factorPlanes[i])) results[i] = undefined;
      const result = results[i];
      if (!plane || !result) continue;
      await takeTurn();
      const numbers = plane(reducer.plane.subarray(0, size));
      const multipliers = factorPlanes?.[i]?.(factorScratch.subarray(0, size));
      watch(numbers);
      for (const whole of tile.patches) {
        const patch = multipliers && result.counted ? withFactors(whole, multipliers, result.counted) : whole;
        reducer.add(patch, result.sums, needsSpread);
        if (result.histograms) tallyPatch(patch, numbers, result.histograms[patch.region]);
      }
    }
    if (tile !== tiles.at(-1)) continue;
    for (const result of results) if (result) yield result;
    reading.advance?.(batch.length);
  }
  reducer.close();
}
