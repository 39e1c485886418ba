import type { About } from "../../cf/about.ts";
import type { GridDescription } from "../../cf/grid.ts";
import type { FileSteps } from "../../cf/time-axis.ts";
import type { Notice } from "../../errors.ts";
import type { TableLayout } from "../../sources/tables/records.ts";
import type { Derivation, Observations, TableValues, VariableLabels } from "../variables/stored-types.ts";

export type { Derivation, Observations, TableValues, VariableLabels };

// These types are what the catalog stores: a change to one needs a migration.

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
