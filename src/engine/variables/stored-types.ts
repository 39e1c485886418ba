import type { FileSteps } from "../../cf/time-axis.ts";

// The catalog stores these types as part of a dataset's index: a change to one needs a migration.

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

export type VariableLabels = Omit<VariableInfo, "dataset" | "isDirection" | "expression">;

export interface Derivation {
  name: string;
  expression: string;
  units?: string;
  longName?: string;
}

/** A table's variable, read whole. Values run by member and then by step, with NaN for none. */
export interface TableValues extends VariableLabels {
  /** Regions of the table's set. Left out for an index, which has no place. */
  members?: string[];
  steps?: FileSteps;
  values: number[];
  missingFractions: number[];
}

/** A station table's variable: each list has an item for every observation. NaN is no value, or no depth. */
export interface Observations {
  lons: number[];
  lats: number[];
  depths?: number[];
  times?: number[];
  values: number[];
}
