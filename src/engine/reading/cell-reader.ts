import type { Chunking, Window } from "../../cf/field.ts";
import type { ReadCosts } from "../../sources/array-source.ts";
import { type Depth, type Profile, valueFor } from "./depth.ts";

/** One step's values in a window, by row and then column, unpacked only when asked for. NaN is no value. */
export interface Plane {
  (into: Float64Array): Float64Array;
  /** Where a stretch can be had for less than the whole: as many as `into` holds, from the place `first` on. */
  part?(into: Float64Array, first: number): Float64Array;
  /** Likewise, one value. */
  valueAt?(place: number): number;
}

/** Values of which only a few are looked at, so that they need not all be unpacked. */
export type Peek = Pick<Float64Array, "length" | "at">;

/** The same with depth. Once unpacked, it gives a cell's profile, which the next call overwrites. */
export type Profiles = () => (place: number) => Profile;

export interface CellCosts extends ReadCosts {
  /** What is stored together, and so is best read together. */
  chunk?: Chunking;
  /** How many are read for each cell, where that is more than one. */
  levels?: number;
}

/** Reads a variable's cells for one question. */
export interface CellReader {
  costs(step: number, depth?: Depth): Promise<CellCosts>;
  /** The rising steps in groups, of at most `size`, that can each be read at once. */
  batches(steps: number[], size: number): number[][];
  /** A plane of the surface for each step; undefined for one that turns out to be absent. */
  read(steps: number[], window: Window): Promise<(Plane | undefined)[]>;
  /** As much of each profile as the depth needs. Only for a variable with levels. */
  profiles?(steps: number[], window: Window, depth: Depth): Promise<(Profiles | undefined)[]>;
  /** For each step, text that changes whenever its values may have. Undefined where its source cannot vouch for that. */
  versions?(steps: number[]): Promise<(string | undefined)[]>;
  close(): Promise<void>;
}

/** A reader with another's costs and batches, whose planes are made otherwise. */
export const readingBy = (reader: CellReader, read: CellReader["read"]): CellReader => ({
  costs: (step, depth) => reader.costs(step, depth),
  batches: (steps, size) => reader.batches(steps, size),
  read,
  versions: async (steps) => (await reader.versions?.(steps)) ?? [],
  close: () => reader.close(),
});

/** A reader whose planes lie at a depth. */
export function readingAt(reader: CellReader, depth: Depth): CellReader {
  const read: CellReader["read"] = async (steps, window) =>
    ((await reader.profiles?.(steps, window, depth)) ?? []).map(
      (profiles): Plane | undefined =>
        profiles &&
        ((into) => {
          const profileOf = profiles();
          for (let place = 0; place < into.length; place++) into[place] = valueFor(profileOf(place), depth);
          return into;
        }),
    );
  return { ...readingBy(reader, read), costs: (step) => reader.costs(step, depth) };
}
