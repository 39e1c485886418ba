import type { Timeline } from "../../cf/timeline.ts";
import { badInput, type Notice } from "../../errors.ts";
import type { Box } from "../../geometry/shape.ts";
import type { ReadContext } from "../reading/context.ts";
import type { Depth } from "../reading/depth.ts";
import type { Histogram } from "../reading/histogram.ts";
import type { Sums } from "../reading/partial-sums.ts";
import type { Region } from "../regions/region.ts";

export type Weighting = "AREA" | "CELL_CENTER";

export interface VariableInfo {
  dataset: string;
  name: string;
  units?: string;
  longName?: string;
  standardName?: string;
  /** For a map of classes, what they stand for. */
  classLabels?: { value: number; label: string }[];
  /** Left out where it has fewer than two. */
  levelCount?: number;
  /** The coordinate of its top level, where it has one. */
  level?: number;
  /** Set for heights, where a sea floor would otherwise be taken for a depth. */
  isUpward?: boolean;
  /** Set for degrees of the compass, which average as unit vectors. */
  isDirection?: boolean;
  /** What a derived variable is computed by. */
  expression?: string;
  /** Why it cannot be read, where it cannot. */
  problem?: string;
}

export const variableId = ({ dataset, name }: VariableInfo): string => `${dataset}/${name}`;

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

/** What the engine needs of any variable, wherever its values lie. One without time has the single step 0. */
export interface Variable {
  info: VariableInfo;
  timeline?: Timeline;
  /** Around its cells or stations. East may lie beyond 180. */
  box?: Box;
  /** Set where its steps count as instants, though `timeline` shows their rhythm. */
  sampling?: Timeline;
  /** What every answer about it should mention. */
  warnings: Notice[];
  over(regions: Region[], options: ReductionOptions): Promise<Reduction>;
  /** For one that holds all its values: another with each of them changed. */
  mapped?(change: (value: number) => number): Variable;
  /** For one that has depths but no levels. */
  atDepth?(depth: Depth, warn: (notice: Notice) => void): Variable;
}

export function requireReadable({ info }: Variable): void {
  if (info.problem) throw badInput(`${variableId(info)} cannot be read: ${info.problem}.`);
}

export const unreadable = (info: VariableInfo): Variable => ({
  info,
  warnings: [],
  over: () => Promise.reject(badInput(`${info.problem}`)),
});

/** The variable of that name, or else the only one that differs from it in letter case alone. */
export function variableNamed(variables: Variable[], name: string): Variable | undefined {
  const alike = variables.filter(({ info }) => info.name.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find(({ info }) => info.name === name);
}
