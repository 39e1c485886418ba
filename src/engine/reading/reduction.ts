import type { Weighting } from "../../geometry/weights.ts";
import type { ReadContext } from "./context.ts";
import type { Histogram } from "./histogram.ts";
import type { Sums } from "./partial-sums.ts";

export interface ReductionOptions {
  weighting: Weighting;
  /** Whether the minimum, maximum and variance are wanted. They cost a second pass over the values. */
  needsSpread: boolean;
  needsHistograms: boolean;
}

/** The partial sums of every region at one time step. */
export interface StepResult {
  step: number;
  sums: Sums;
  /** A histogram for each region, if histograms were asked for. */
  histograms?: Histogram[];
}

/** A variable whose weights in some regions are known, so that it is ready to be summed step by step. */
export interface Reduction {
  /** For each region, the fraction of its area that the variable's cells cover. Station variables leave it out. */
  coverage?: number[];
  /** For each region, the number of cells or stations that carry weight. */
  cellCounts: number[];
  /**
   * Yields the sums of each step in order. `steps` must be ascending. A result may be overwritten by the next one, and
   * a step that turns out to be absent is skipped.
   */
  scan(steps: number[], reading: ReadContext): AsyncIterable<StepResult>;
}
