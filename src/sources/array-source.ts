export type DataType =
  "int8" | "uint8" | "int16" | "uint16" | "int32" | "uint32" | "int64" | "uint64" | "float32" | "float64" | "text";

/** 64-bit integers arrive as doubles, and text as bytes. */
export type Values =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface Attribute {
  type: DataType;
  value: number[] | string;
}

export type Attributes = Record<string, Attribute>;

export interface ArrayVariable {
  name: string;
  type: DataType;
  dimensions: string[];
  shape: number[];
  /** The shape of the pieces that it is stored in, where it is. */
  chunks?: number[];
  attributes: Attributes;
}

export interface Header {
  attributes: Attributes;
  variables: Map<string, ArrayVariable>;
}

/** `count` indices along one dimension, `stride` apart. */
export interface Slice {
  start: number;
  count: number;
  stride: number;
}

/** What a reader needs to know to ask a source well. */
export interface ReadCosts {
  /** Unwanted values that are cheaper to read than one more request. */
  requestWorth: number;
  /** How many steps of a window one request can bring. */
  stepsPerRequest: number;
  valuesPerRead: number;
  readsAtOnce: number;
  isLocal?: boolean;
}

/** Named arrays with attributes: a file or a server's dataset, once opened. */
export interface ArraySource {
  /** Changes whenever the contents do. */
  version: string;
  /** Set where they may change under one version: for how many milliseconds it can be trusted. */
  life?: number;
  header: Header;
  costs: ReadCosts;
  /** The hyperslab's stored numbers, last dimension fastest. Never fewer than asked for. */
  read(variable: string, slices: Slice[], signal?: AbortSignal): Promise<Values>;
  close(): Promise<void>;
}

export const whole = (length: number): Slice => ({ start: 0, count: length, stride: 1 });

export const only = (index: number): Slice => ({ start: index, count: 1, stride: 1 });

export function textOf(attributes: Attributes, name: string): string | undefined {
  const value = attributes[name]?.value;
  return (typeof value === "string" && value.trim()) || undefined;
}

/** Numbers that were written as text count too. */
export function numbersOf(attributes: Attributes, name: string): number[] {
  const value = attributes[name]?.value ?? [];
  if (typeof value !== "string") return value;
  const numbers = value
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => Number(word.replace(/(?<=\d\.?)[fs]$/i, "")));
  return numbers.some(Number.isNaN) ? [] : numbers;
}

/** What NetCDF writes to cells that were never filled. Bytes have none that readers honour. */
export const DEFAULT_FILLS: Partial<Record<DataType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float32: Math.fround(15 * 2 ** 119),
  float64: 15 * 2 ** 119,
};
