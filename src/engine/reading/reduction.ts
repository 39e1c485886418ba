import type { Weighting } from "../../geometry/weights.ts";
import type { ReadContext } from "./context.ts";
import type { Histogram } from "./histogram.ts";
import type { Sums } from "./partial-sums.ts";

export interface ReductionOptions {
  weighting: Weighting;
  /** Whether least, greatest and spread are wanted, which cost a second pass. */
  needsSpread: boolean;
  needsHistograms: boolean;
}

export interface StepResult {
  step: number;
  sums: Sums;
  /** One for each region, if they were asked for. */
  histograms?: Histogram[];
}

/** A variable laid over some regions. */
export interface Reduction {
  /** For each region, the share of its area that cells cover, and how many cells carry weight. Stations have no coverage. */
  coverage?: number[];
  cellCounts: number[];
  /** The sums of each of the rising steps, in order. The next may overwrite them. A step that turns out to be absent is passed over. */
  scan(steps: number[], reading: ReadContext): AsyncIterable<StepResult>;
}
