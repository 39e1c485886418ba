import type { Weights } from "../../geometry/weights.ts";
import type { CellReader } from "./cell-reader.ts";
import { cellsIn, planTiles, snapped, type Tile } from "./windows.ts";

export interface ReadPlan {
  tiles: Tile[];
  batches: number[][];
  /** The most cells in one tile. */
  largest: number;
  readsAtOnce: number;
}

// Bounds the sums that wait for their batch's last window.
const MOST_SLOTS = 500_000;
// One read may grow to this many values to take its chunks whole, so that none is unpacked twice.
const MOST_VALUES = 8_000_000;

/** Which windows to read for which steps, so that every weighted cell is read once, in pieces that suit the source. */
export async function planReads(
  reader: CellReader,
  weights: Weights[],
  columns: number,
  steps: number[],
): Promise<ReadPlan> {
  const costs = await reader.costs(steps[0]);
  const together = reader.batches(steps, Infinity).reduce((most, { length }) => Math.max(most, length), 1);
  const { chunk = { steps: 1, rows: 1, columns: 1 }, levels = 1 } = costs;
  const [valuesPerRead, mostValues] = [Math.ceil(costs.valuesPerRead / levels), MOST_VALUES / levels];
  const chunkSteps = Math.min(chunk.steps, together);
  const isHuge = chunk.rows * chunk.columns > mostValues / 2;
  const tiles = await planTiles(weights, columns, {
    // A request serves many steps, and each of them pays for the unwanted cells.
    requestWorth: costs.requestWorth / levels / Math.min(together, costs.stepsPerRequest),
    mostCells: Math.min(valuesPerRead, mostValues / chunkSteps),
    chunkRows: isHuge ? 1 : chunk.rows,
    chunkColumns: chunk.columns,
    widen(window) {
      if (costs.chunk) return isHuge ? window : snapped(window, costs.chunk);
      // On disk, whole rows are one stretch, which needs no copy.
      return costs.isLocal && window.rows > 1 && window.columns > 0.8 * columns
        ? { ...window, column: 0, columns }
        : window;
    },
  });
  const largest = tiles.reduce((most, { window }) => Math.max(most, cellsIn(window)), 1);
  const inWholeChunks = chunk.steps * Math.max(1, Math.floor(valuesPerRead / largest / chunk.steps));
  const size = Math.max(
    1,
    Math.floor(Math.min(inWholeChunks, (2 * mostValues) / largest, MOST_SLOTS / weights.length)),
  );
  const readsAtOnce = size * largest > 2 * valuesPerRead ? 2 : costs.readsAtOnce;
  return { tiles, batches: reader.batches(steps, size), largest, readsAtOnce };
}
