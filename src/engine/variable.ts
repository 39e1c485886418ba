import type { Timeline } from "../cf/timeline.ts";
import type { Notice } from "../errors.ts";
import type { Access } from "../sources/access.ts";
import type { Region } from "./region.ts";
import type { Sums } from "./sums.ts";

export type Weighting = "AREA" | "CELL_CENTER";

export interface VariableInfo {
  dataset: string;
  name: string;
  units?: string;
  longName?: string;
  standardName?: string;
  /** Why it cannot be read, where it cannot. */
  problem?: string;
}

export const variableId = ({ dataset, name }: VariableInfo): string => `${dataset}/${name}`;

/** What holds for one whole question. */
export interface Reading {
  access: Access;
  /** Count a file that fails as missing, with a warning, instead of failing. */
  skipFailed?: boolean;
  warn(notice: Notice): void;
  /** Told each time some steps have been read. */
  advance?(steps: number): void;
}

export interface ReductionOptions {
  weighting: Weighting;
  /** Whether least, greatest and spread are wanted, which cost a second pass. */
  needsSpread: boolean;
}

/** A variable laid over some regions. */
export interface Reduction {
  /** For each region, the share of its area that cells cover, and how many cells carry weight. */
  coverage: number[];
  cellCounts: number[];
  /** The sums of each of the rising steps, in order. A step that turns out to be absent is passed over. */
  scan(steps: number[], reading: Reading): AsyncIterable<[step: number, sums: Sums]>;
}

/** What the engine needs of any variable, wherever its values lie. One without time has the single step 0. */
export interface Variable {
  info: VariableInfo;
  timeline?: Timeline;
  /** What every answer about it should mention. */
  warnings: Notice[];
  over(regions: Region[], options: ReductionOptions): Promise<Reduction>;
}
