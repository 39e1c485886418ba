import type { Window } from "../cf/field.ts";
import type { ReadCosts } from "../sources/array-source.ts";

/** One step's values in a window, by row and then column, unpacked only when asked for. NaN is no value. */
export type Plane = (into: Float64Array) => Float64Array;

export interface CellCosts extends ReadCosts {
  /** What is stored together, and so is best read together. */
  chunk?: { steps: number; rows: number; columns: number };
}

/** Reads a variable's cells for one question. */
export interface CellReader {
  costs(step: number): Promise<CellCosts>;
  /** The rising steps in groups, of at most `size`, that can each be read at once. */
  batches(steps: number[], size: number): number[][];
  /** A plane for each step; undefined for one that turns out to be absent. */
  read(steps: number[], window: Window): Promise<(Plane | undefined)[]>;
  close(): Promise<void>;
}
