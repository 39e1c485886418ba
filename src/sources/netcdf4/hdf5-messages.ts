import type { ArrayVariable, Attributes, Slice, Values } from "../array-source.ts";

/** A remote file is fetched in blocks of this size, as HDF5 asks for them. */
export const BLOCK_BYTES = 64 * 1024;

export interface Hdf5Variable extends ArrayVariable {
  path: string;
  /** Of its object header. */
  address: number;
  littleEndian: boolean;
  /** Set for a list of strings, which is given one more dimension, of characters. */
  isStrings: boolean;
  /** By HDF5's numbers, in the order in which they were applied. */
  filters: number[];
}

export interface Hdf5Header {
  attributes: Attributes;
  variables: Hdf5Variable[];
  isNetcdf: boolean;
}

export interface Hdf5Task {
  file: string;
  /** For a sparse copy, the blocks that it has. */
  blocks?: Set<number>;
  /** Left out: the header is wanted. */
  slab?: { path: string; slices: Slice[] };
}

export interface Hdf5Outcome {
  header?: Hdf5Header;
  values?: Values;
  lacking?: number[];
  fault?: string;
}
