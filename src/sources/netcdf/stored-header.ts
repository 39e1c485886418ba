import type { Attributes, DataType } from "../array-source.ts";

export interface StoredVariable {
  name: string;
  type: DataType;
  /** The indices of the variable's dimensions in the header's list of dimensions. */
  dimensionIds: number[];
  attributes: Attributes;
  /** The offset in bytes of the variable's first value. */
  offset: number;
}

/** The header of a classic NetCDF file, as the file stores it. */
export interface StoredHeader {
  /** The number of records, or undefined if the file was written as a stream and does not state it. */
  records: number | undefined;
  /** The record dimension is stored with size 0. */
  dimensions: { name: string; size: number }[];
  attributes: Attributes;
  variables: StoredVariable[];
}
