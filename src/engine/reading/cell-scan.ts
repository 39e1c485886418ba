import { badInput } from "../../errors.ts";
import { yieldToEventLoop } from "../../event-loop.ts";
import type { Weights } from "../../geometry/weights.ts";
import { inOrder } from "../../in-order.ts";
import type { CellReader, LazyValues, Plane } from "./cell-reader.ts";
import type { ReadContext } from "./context.ts";
import { emptySums } from "./partial-sums.ts";
import { planReads } from "./read-plan.ts";
import { addPatchToHistogram, Reducer } from "./reducer.ts";
import type { ReductionOptions, StepResult } from "./reduction.ts";
import { type Band, type Patch, splitIntoBands, type Tile, windowCellCount } from "./windows.ts";

/** The readers with which a variable's cells are summed, and the weights of each region. */
export interface CellScan extends ReductionOptions {
  weights: Weights[];
  columns: number;
  values: CellReader;
  /**
   * Reads the factor that each cell's weight is multiplied by. A cell without a positive factor is left out of the
   * region.
   */
  factors?: CellReader;
  /** This function is called for each plane that is read, with a function that gives access to the plane's values. */
  onPlane(values: () => LazyValues): void;
}

export interface ScannedStep extends StepResult {
  /**
   * Two numbers for each region: the total weight of its cells that have a positive factor, before and after
   * multiplying by the factors. It is set only if there are factors.
   */
  factorTotals?: Float64Array;
}

/** One read: a tile's window for a batch of steps. */
interface TileRead {
  batch: number[];
  tile: Tile;
}

// This many values fit in the processor's cache, where they stay between being unpacked and being summed.
const BAND_CELLS = 49_152;

/**
 * Returns a patch with its weights multiplied by the cells' factors, and without the cells that have no positive
 * factor. Adds the weights that remain to the region's two totals in `factorTotals`.
 */
function applyFactors({ region, runs, weights }: Patch, factors: Float64Array, factorTotals: Float64Array): Patch {
  const newRuns: number[] = [];
  const newWeights: number[] = [];
  for (let run = 0; run < runs.length; run += 3) {
    const end = runs[run] + runs[run + 2];
    let cellAfterRun = -1;
    for (let cell = runs[run], weightIndex = runs[run + 1]; cell < end; cell++, weightIndex++) {
      const factor = factors[cell];
      if (factor < 0)
        throw badInput(`The variable to weigh by has the negative value ${factor}. Weights must be 0 or more.`);
      if (!(factor > 0)) continue;
      // A cell that directly follows the last one lengthens its run. Any other cell starts a new run.
      if (cell === cellAfterRun) newRuns[newRuns.length - 1]++;
      else newRuns.push(cell, newWeights.length, 1);
      cellAfterRun = cell + 1;
      newWeights.push(weights[weightIndex] * factor);
      factorTotals[2 * region] += weights[weightIndex];
      factorTotals[2 * region + 1] += weights[weightIndex] * factor;
    }
  }
  return { region, runs: Int32Array.from(newRuns), weights: Float64Array.from(newWeights) };
}

/** Reads the steps, several windows at a time, and yields each step's sums in order. */
export async function* scanCells(
  { weights, columns, values, factors, needsSpread, needsHistograms, onPlane }: CellScan,
  steps: number[],
  reading: ReadContext,
): AsyncGenerator<ScannedStep> {
  const { tiles, batches, maxTileCells, readsAtOnce } = await planReads(values, weights, columns, steps);
  function* reads(): Generator<TileRead> {
    for (const batch of batches) for (const tile of tiles) yield { batch, tile };
  }
  const read = async ({ batch, tile }: TileRead) => {
    const [planes, factorPlanes] = await Promise.all([
      values.read(batch, tile.window),
      factors?.read(batch, tile.window),
    ]);
    return { batch, tile, planes, factorPlanes };
  };
  const bands = new Map<Tile, Band[]>();
  for (const tile of tiles) bands.set(tile, await splitIntoBands(tile, BAND_CELLS));
  await yieldToEventLoop();
  const reducer = new Reducer(
    [...bands.values()].flat().flatMap(({ patches }) => patches),
    Math.min(maxTileCells, BAND_CELLS),
    !!factors,
  );
  // These buffers are allocated on first use and then reused for every plane.
  const buffers: { values?: Float64Array; factors?: Float64Array } = {};
  const unpackWhole = (plane: Plane, size: number, buffer: keyof typeof buffers): Float64Array => {
    buffers[buffer] ??= new Float64Array(maxTileCells);
    return plane(buffers[buffer].subarray(0, size));
  };
  const emptyResult = (step: number): ScannedStep => ({
    step,
    sums: emptySums(weights.length),
    histograms: needsHistograms ? weights.map(() => new Map()) : undefined,
    factorTotals: factors && new Float64Array(2 * weights.length),
  });
  let results: (ScannedStep | undefined)[] = [];
  for await (const { batch, tile, planes, factorPlanes } of inOrder(reads(), readsAtOnce, read)) {
    reading.access.signal?.throwIfAborted();
    if (tile === tiles[0]) results = batch.map(emptyResult);
    const size = windowCellCount(tile.window);
    for (const [i, plane] of planes.entries()) {
      // If one window of a step is absent, the whole step counts as absent, even though other windows were read.
      if (!plane || (factorPlanes && !factorPlanes[i])) results[i] = undefined;
      const result = results[i];
      if (!plane || !result) continue;
      await yieldToEventLoop();
      // A plane that can be unpacked in parts goes straight into the reducer, one band at a time.
      const unpacked = plane.part ? undefined : unpackWhole(plane, size, "values");
      const factorValues = factorPlanes?.[i] && unpackWhole(factorPlanes[i], size, "factors");
      onPlane(() => {
        if (unpacked) return unpacked;
        return plane.valueAt ? { length: size, at: plane.valueAt } : unpackWhole(plane, size, "values");
      });
      for (const { first, count, patches } of bands.get(tile) ?? []) {
        if (first > 0) await yieldToEventLoop();
        const bandValues = reducer.plane.subarray(0, count);
        if (unpacked) bandValues.set(unpacked.subarray(first, first + count));
        else plane.part?.(bandValues, first);
        for (const areaPatch of patches) {
          const patch =
            factorValues && result.factorTotals
              ? applyFactors(areaPatch, factorValues.subarray(first), result.factorTotals)
              : areaPatch;
          reducer.add(patch, result.sums, needsSpread);
          if (result.histograms) addPatchToHistogram(patch, bandValues, result.histograms[patch.region]);
        }
      }
    }
    // A batch's sums are complete only after its last tile.
    if (tile !== tiles.at(-1)) continue;
    for (const result of results) if (result) yield result;
    reading.advance?.(batch.length);
  }
  reducer.close();
}
