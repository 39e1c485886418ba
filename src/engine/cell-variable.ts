import { kept } from "../arrays.ts";
import type { Window } from "../cf/field.ts";
import type { Timeline } from "../cf/timeline.ts";
import type { Notice } from "../errors.ts";
import type { Cells } from "../geometry/cells.ts";
import type { Shape } from "../geometry/shape.ts";
import type { Weights } from "../geometry/weights.ts";
import { inOrder } from "../in-order.ts";
import { enforceLimit } from "../limits.ts";
import type { ReadCosts } from "../sources/array-source.ts";
import { suspectedFill } from "./fill-watch.ts";
import { reducePatch } from "./reduce.ts";
import type { Region } from "./region.ts";
import { emptySums, FIELDS, MISSING, type Sums, WEIGHT } from "./sums.ts";
import {
  type Reading,
  type Reduction,
  type ReductionOptions,
  type Variable,
  type VariableInfo,
  variableId,
  type Weighting,
} from "./variable.ts";
import { cellsIn, planTiles, type Tile } from "./windows.ts";

/** One step's values in a window, by row and then column, unpacked only when asked for. NaN is no value. */
export type Plane = (into: Float64Array) => Float64Array;

/** Reads a variable's cells for one question. */
export interface CellReader {
  costs(step: number): Promise<ReadCosts>;
  /** The rising steps in groups, of at most `size`, that can each be read at once. */
  batches(steps: number[], size: number): number[][];
  /** A plane for each step; undefined for one that turns out to be absent. */
  read(steps: number[], window: Window): Promise<(Plane | undefined)[]>;
  close(): Promise<void>;
}

// Kept for as long as both the cells and the shape are in use.
const knownWeights: Record<Weighting, WeakMap<Cells, WeakMap<Shape, Weights>>> = {
  AREA: new WeakMap(),
  CELL_CENTER: new WeakMap(),
};

const weightsOf = (cells: Cells, shape: Shape, weighting: Weighting): Weights =>
  kept(
    kept(knownWeights[weighting], cells, () => new WeakMap()),
    shape,
    () => (weighting === "AREA" ? cells.overlaps(shape) : cells.centresIn(shape)),
  );

// Bounds the sums that wait for their batch's last window.
const MOST_SLOTS = 500_000;

/** A variable whose values lie in cells. */
export class CellVariable implements Variable {
  readonly info: VariableInfo;
  readonly timeline: Timeline | undefined;
  readonly warnings: Notice[];
  readonly cells: Cells;
  readonly open: (reading: Reading) => CellReader;

  constructor(parts: Pick<CellVariable, "info" | "timeline" | "warnings" | "cells" | "open">) {
    this.info = parts.info;
    this.timeline = parts.timeline;
    this.warnings = parts.warnings;
    this.cells = parts.cells;
    this.open = parts.open;
  }

  async over(regions: Region[], { weighting, needsSpread }: ReductionOptions): Promise<Reduction> {
    const { cells } = this;
    const estimate = regions.reduce((sum, { shape }) => sum + cells.estimate(shape), 0);
    enforceLimit(
      "weightedCells",
      estimate,
      `The number of cells under the regions, about ${estimate},`,
      "Ask for fewer or smaller regions at once.",
    );
    const coverage = regions.map(({ shape, areaKm2 }) =>
      areaKm2 > 0 ? weightsOf(cells, shape, "AREA").total / areaKm2 : 0,
    );
    const weights = regions.map(({ shape }) => weightsOf(cells, shape, weighting));
    const withMissing = (sums: Sums): Sums => {
      for (const [r, { total }] of weights.entries()) {
        sums[r * FIELDS + MISSING] = total > 0 ? 1 - (coverage[r] * sums[r * FIELDS + WEIGHT]) / total : 1;
      }
      return sums;
    };
    const scan = (steps: number[], reading: Reading) => this.#scan(weights, steps, needsSpread, reading, withMissing);
    return { coverage, cellCounts: weights.map(({ values }) => values.length), scan };
  }

  async *#scan(
    weights: Weights[],
    steps: number[],
    needsSpread: boolean,
    reading: Reading,
    finish: (sums: Sums) => Sums,
  ): AsyncGenerator<[number, Sums]> {
    if (steps.length === 0 || weights.every(({ total }) => total === 0)) return;
    const reader = this.open(reading);
    try {
      const costs = await reader.costs(steps[0]);
      const together = reader.batches(steps, Infinity).reduce((most, { length }) => Math.max(most, length), 1);
      const tiles = planTiles(weights, this.cells.columns, {
        // A request serves many steps, and each of them pays for the unwanted cells.
        requestWorth: costs.requestWorth / Math.min(together, costs.stepsPerRequest),
        mostCells: costs.valuesPerRead,
        chunkRows: 1,
      });
      const largest = tiles.reduce((most, { window }) => Math.max(most, cellsIn(window)), 1);
      const size = Math.max(1, Math.floor(Math.min(costs.valuesPerRead / largest, MOST_SLOTS / weights.length)));
      const reads = function* (): Generator<[number[], Tile]> {
        for (const batch of reader.batches(steps, size)) for (const tile of tiles) yield [batch, tile];
      };
      const read = async ([batch, tile]: [number[], Tile]) => ({
        batch,
        tile,
        planes: await reader.read(batch, tile.window),
      });
      const scratch = new Float64Array(largest);
      const watch = this.#fillWatcher(reading);
      let sums: (Sums | undefined)[] = [];
      for await (const { batch, tile, planes } of inOrder(reads(), costs.readsAtOnce, read)) {
        reading.access.signal?.throwIfAborted();
        if (tile === tiles[0]) sums = batch.map(() => emptySums(weights.length));
        for (const [i, plane] of planes.entries()) {
          // A step is absent as a whole, even if some of its windows were read.
          if (!plane) sums[i] = undefined;
          const stepSums = sums[i];
          if (!plane || !stepSums) continue;
          const values = plane(scratch.subarray(0, cellsIn(tile.window)));
          watch(values);
          for (const patch of tile.patches) reducePatch(patch, values, stepSums, needsSpread);
        }
        if (tile !== tiles.at(-1)) continue;
        for (const [i, stepSums] of sums.entries()) if (stepSums) yield [batch[i], finish(stepSums)];
        reading.advance?.(batch.length);
      }
    } finally {
      await reader.close();
    }
  }

  #fillWatcher(reading: Reading): (values: Float64Array) => void {
    let planes = 0;
    return (values) => {
      // Every plane at first, then ever fewer: a fill that is there at all is there in most.
      planes++;
      const fill = planes <= 64 || planes % Math.ceil(planes / 64) === 0 ? suspectedFill(values) : undefined;
      if (fill === undefined) return;
      const shown = Number(fill.toPrecision(7));
      reading.warn({
        code: "SUSPECTED_FILL",
        message: `Many cells of ${variableId(this.info)} hold ${shown}, which counts as a value. If it means "missing", give it in missingValues (--missing-values=${shown}).`,
      });
    };
  }
}
