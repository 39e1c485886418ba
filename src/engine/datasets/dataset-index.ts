import type { About } from "../../cf/about.ts";
import type { GridDescription } from "../../cf/grid.ts";
import type { FileSteps } from "../../cf/time-axis.ts";
import type { Notice } from "../../errors.ts";
import type { TableLayout } from "../../sources/tables/records.ts";
import type { VariableInfo } from "../variables/variable.ts";

// These types are what the catalog stores: a change to one needs a migration.

export interface Derivation {
  name: string;
  expression: string;
  units?: string;
  longName?: string;
}

/** A dataset as its owner described it. */
export interface DatasetDefinition extends About {
  id: string;
  sources: string[];
  /** For variables that state none. */
  units?: string;
  pattern?: string;
  /** For arrays that do not name their coordinate system, or name a wrong one. */
  crs?: string;
  missingValues?: number[];
  table?: TableLayout;
  /** An interval such as 6h. */
  refreshEvery?: string;
  /** Each may name those before it. */
  derived?: Derivation[];
}

export type VariableLabels = Omit<VariableInfo, "dataset" | "isDirection" | "expression">;

/** Without what else the entry holds, which may be large. */
export function labelsOf(entry: VariableLabels): VariableLabels {
  const { name, units, longName, standardName, classLabels, levelCount, level, isUpward, problem } = entry;
  return { name, units, longName, standardName, classLabels, levelCount, level, isUpward, problem };
}

/** What one file holds of one variable. */
export interface Holding extends VariableLabels {
  /** Its name inside the file, where the pattern gives it another. */
  storedName: string;
  /** A place in the dataset's `grids`. Left out with a `problem`. */
  grid?: number;
  steps?: FileSteps;
}

export interface IndexedFile {
  location: string;
  /** Left out for a file that was never opened, whose holdings are predicted from its name. */
  version?: string;
  /** What its catalog said of its date and size. */
  listedAs?: string;
  /** Why the whole file is left out. */
  problem?: string;
  holdings: Holding[];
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

/** All that is known of a dataset without reading its arrays. */
export interface DatasetIndex {
  definition: DatasetDefinition;
  /** What its files say of themselves. */
  about: About & { keywords?: string };
  /** Sorted by name, which decides between two that hold one step. */
  files: IndexedFile[];
  grids: GridDescription[];
  tables: TableValues[];
  stations: (VariableLabels & Observations)[];
  /** Those found while listing its sources and reading its tables. */
  problems: Notice[];
  /** Set for a dataset that was added without any rule on paths and hosts, as from the command line. */
  trustedHosts?: string[];
}
