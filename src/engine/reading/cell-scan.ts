import { badInput } from "../../errors.ts";
import type { Weights } from "../../geometry/weights.ts";
import { inOrder } from "../../in-order.ts";
import { yieldToEventLoop } from "../../turns.ts";
import type { CellReader, Peek, Plane } from "./cell-reader.ts";
import type { ReadContext } from "./context.ts";
import { emptySums } from "./partial-sums.ts";
import { planReads } from "./read-plan.ts";
import { Reducer, tallyPatch } from "./reduce.ts";
import type { ReductionOptions, StepResult } from "./reduction.ts";
import { type Band, bandsOf, cellsIn, type Patch, type Tile } from "./windows.ts";

export interface Scanning extends ReductionOptions {
  weights: Weights[];
  columns: number;
  values: CellReader;
  /** What each cell's weight is multiplied by. A cell without a positive factor is no part of the region. */
  factors?: CellReader;
  /** Sees each plane of values. */
  watch(values: () => Peek): void;
}

export interface ScannedStep extends StepResult {
  /** With factors, for each region: the weight of its cells that count, before and after they are multiplied. */
  counted?: Float64Array;
}

// As many as stay in the processor's cache between being unpacked and being summed.
const BAND_CELLS = 49_152;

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
  reading: ReadContext,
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
  const bands = new Map<Tile, Band[]>();
  for (const tile of tiles) bands.set(tile, await bandsOf(tile, BAND_CELLS));
  await yieldToEventLoop();
  const reducer = new Reducer(
    [...bands.values()].flat().flatMap(({ patches }) => patches),
    Math.min(largest, BAND_CELLS),
    !!factors,
  );
  const wholes: Float64Array[] = [];
  const whole = (plane: Plane, size: number, slot: number): Float64Array => {
    wholes[slot] ??= new Float64Array(largest);
    return plane(wholes[slot].subarray(0, size));
  };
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
      await yieldToEventLoop();
      const unpacked = plane.part ? undefined : whole(plane, size, 0);
      const multipliers = factorPlanes?.[i] && whole(factorPlanes[i], size, 1);
      watch(() => unpacked ?? (plane.valueAt ? { length: size, at: plane.valueAt } : whole(plane, size, 0)));
      for (const { first, count, patches } of bands.get(tile) ?? []) {
        if (first > 0) await yieldToEventLoop();
        const numbers = reducer.plane.subarray(0, count);
        if (unpacked) numbers.set(unpacked.subarray(first, first + count));
        else plane.part?.(numbers, first);
        for (const own of patches) {
          const patch =
            multipliers && result.counted ? withFactors(own, multipliers.subarray(first), result.counted) : own;
          reducer.add(patch, result.sums, needsSpread);
          if (result.histograms) tallyPatch(patch, numbers, result.histograms[patch.region]);
        }
      }
    }
    if (tile !== tiles.at(-1)) continue;
    for (const result of results) if (result) yield result;
    reading.advance?.(batch.length);
  }
  reducer.close();
}
