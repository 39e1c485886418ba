import type { IndexedVariable } from "./dataset-index.ts";

/** One of the files that contain a variable, with what the index records about the variable in that file. */
export interface VariableFile {
  location: string;
  version?: string;
  variable: IndexedVariable;
}

/** Says where one time step of a variable is stored. */
export interface StepLocation {
  file: VariableFile;
  /** The step's index among the file's time stamps. */
  index: number;
  /**
   * The step's version, with the file version that it was built from. It is cached because looking up the very same
   * string again is far quicker than looking up an equal one.
   */
  cachedVersion?: { ofFile: string; ofStep: string };
}
