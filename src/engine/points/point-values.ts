import type { Stencil } from "../../geometry/stencil.ts";
import { enforceLimit } from "../../limits.ts";
import {
  emptySums,
  MAXIMUM,
  MEAN,
  MINIMUM,
  mergeIntoSlot,
  SQUARED_DEVIATIONS,
  type Sums,
  WEIGHT,
} from "../reading/partial-sums.ts";
import type { Lookups } from "../variables/lookups.ts";

export type SampleStatistic = "MEAN" | "MIN" | "MAX" | "STD_DEV";

const STATISTICS: Record<SampleStatistic, (sums: Sums) => number> = {
  MEAN: (sums) => sums[MEAN],
  MIN: (sums) => sums[MINIMUM],
  MAX: (sums) => sums[MAXIMUM],
  STD_DEV: (sums) => Math.sqrt(sums[SQUARED_DEVIATIONS] / sums[WEIGHT]),
};

/** The cells and steps that make up one point's value, with their weights. */
export interface PointStencils {
  point: number;
  cells: Stencil;
  steps: Stencil;
  depth?: number;
}

/**
 * Says how a point's cells enter the statistic at each step. With "mean" they enter as their weighted mean. With "first"
 * only the first cell that has a value enters. With "separate" every cell enters, so that their spread is seen.
 */
export type CellCombination = "mean" | "first" | "separate";

/** Each array has an entry for each point. */
export interface PointValues {
  values: Float64Array;
  missingFractions: Float64Array;
  /** The cell that had the greatest weight in each value, or -1 where there is no value. */
  cells: Int32Array;
  /** The step that had the greatest weight in each value, or -1 where there is no value. */
  steps: Int32Array;
}

export interface PointReadOptions {
  /** Reads a batch of lookups, which serves `pointCount` points. */
  read(lookups: Lookups, pointCount: number): Promise<Float64Array>;
  combination: CellCombination;
  statistic: SampleStatistic;
  output: PointValues;
}

// This bounds the memory of one batch. A batch may grow to twice this size to finish a step, so that it is read once.
const MAX_LOOKUPS = 400_000;

/** The stencils of many points in flat arrays. As objects they would take several times the memory. */
interface Batch extends Required<Lookups> {
  /** Three numbers for each point: its index, its number of steps, and its number of cells. */
  headers: number[];
  /** For each point, the weights of its steps and then the weights of its cells. */
  weights: number[];
}

const HEADER_LENGTH = 3;

const emptyBatch = (): Batch => ({ steps: [], cells: [], depths: [], headers: [], weights: [] });

function addToBatch(batch: Batch, { point, steps, cells, depth }: PointStencils): void {
  batch.headers.push(point, steps.length, cells.length);
  for (const [step, stepWeight] of steps) {
    batch.weights.push(stepWeight);
    for (const [cell] of cells) {
      batch.steps.push(step);
      batch.cells.push(cell);
      if (depth !== undefined) batch.depths.push(depth);
    }
  }
  for (const [, cellWeight] of cells) batch.weights.push(cellWeight);
}

/** Reduces a batch's values, which are ordered by point, then step, then cell, to one statistic for each point. */
function reduceBatch(batch: Batch, values: Float64Array, { combination, statistic, output }: PointReadOptions): void {
  const { headers, weights } = batch;
  const sums = emptySums(1);
  let firstValue = 0;
  let firstWeight = 0;
  for (let header = 0; header < headers.length; header += HEADER_LENGTH) {
    const point = headers[header];
    const stepCount = headers[header + 1];
    const cellCount = headers[header + 2];
    sums.fill(0);
    let greatestWeight = 0;
    for (let s = 0; s < stepCount; s++, firstValue += cellCount) {
      const stepWeight = weights[firstWeight + s];
      // Summing the differences from the first value makes the mean of a single or constant value exact.
      let reference = Number.NaN;
      let sumOfDifferences = 0;
      let sumOfCellWeights = 0;
      for (let c = 0; c < cellCount; c++) {
        const value = values[firstValue + c];
        if (Number.isNaN(value)) continue;
        const cellWeight = weights[firstWeight + stepCount + c];
        const weight = stepWeight * cellWeight;
        if (weight > greatestWeight) {
          greatestWeight = weight;
          output.cells[point] = batch.cells[firstValue + c];
          output.steps[point] = batch.steps[firstValue + c];
        }
        if (combination === "separate") mergeIntoSlot(sums, 0, weight, value, 0, value, value, 1);
        if (sumOfCellWeights === 0) reference = value;
        sumOfDifferences += cellWeight * (value - reference);
        sumOfCellWeights += cellWeight;
        if (combination === "first" && sumOfCellWeights > 0) break;
      }
      if (combination !== "separate" && sumOfCellWeights > 0) {
        const mean = reference + sumOfDifferences / sumOfCellWeights;
        mergeIntoSlot(sums, 0, stepWeight, mean, 0, mean, mean, 1);
      }
    }
    firstWeight += stepCount + cellCount;
    if (sums[WEIGHT] === 0) continue;
    output.values[point] = STATISTICS[statistic](sums);
    output.missingFractions[point] = 1 - sums[WEIGHT];
  }
}

async function readBatch(batch: Batch, options: PointReadOptions): Promise<void> {
  const { steps, cells, depths, headers } = batch;
  const lookups: Lookups = { steps, cells, depths: depths.length > 0 ? depths : undefined };
  reduceBatch(batch, await options.read(lookups, headers.length / HEADER_LENGTH), options);
}

/** Reads the points in batches, and writes each point's value to `options.output`. The points must be in order of time. */
export async function readPointValues(points: Iterable<PointStencils>, options: PointReadOptions): Promise<void> {
  let batch = emptyBatch();
  for (const stencils of points) {
    const { steps, cells } = stencils;
    enforceLimit(
      "valuesPerPoint",
      steps.length * cells.length,
      "The number of cells × steps for one point",
      "Use a smaller radius or window, or fetch.",
    );
    const isNewStep = steps.at(-1)?.[0] !== batch.steps.at(-1);
    if (batch.cells.length >= (isNewStep ? MAX_LOOKUPS : 2 * MAX_LOOKUPS)) {
      await readBatch(batch, options);
      batch = emptyBatch();
    }
    addToBatch(batch, stencils);
  }
  await readBatch(batch, options);
}
