// These are the messages between the main thread and the worker thread that runs the HDF5 library.
import type { ArrayVariable, Attributes, Slice, Values } from "../array-source.ts";

/** A remote file is fetched in blocks of this size, as HDF5 asks for them. */
export const BLOCK_BYTES = 64 * 1024;

export interface Hdf5Variable extends ArrayVariable {
  path: string;
  /** The offset of the variable's object header in the file. */
  address: number;
  littleEndian: boolean;
  /** True for a list of strings. It is presented as characters, with one more dimension. */
  isStringList: boolean;
  /** The HDF5 numbers of the variable's filters, in the order in which they were applied. */
  filters: number[];
}

export interface Hdf5Header {
  attributes: Attributes;
  variables: Hdf5Variable[];
  isNetcdf: boolean;
}

export interface Hdf5Task {
  file: string;
  /** If the file is a partial copy of a remote file, the numbers of the blocks that have been fetched. */
  blocks?: Set<number>;
  /** The hyperslab to read. A task without one asks for the header. */
  slab?: { path: string; slices: Slice[] };
}

export interface Hdf5Result {
  header?: Hdf5Header;
  values?: Values;
  /** The blocks of a remote file that must be fetched before the task can succeed. */
  missingBlocks?: number[];
  error?: string;
}
