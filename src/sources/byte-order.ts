import { endianness } from "node:os";
import type { DataType, Values } from "./array-source.ts";

const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
  text: Uint8Array,
};

/** Returns the number of bytes that one stored value takes. */
export const sizeOf = (type: DataType): number => ARRAY_TYPES[type].BYTES_PER_ELEMENT;

/**
 * Interprets big-endian or little-endian bytes as values of a type. 64-bit integers become doubles. The bytes may be
 * swapped in place, so the caller must not use them again.
 */
export function valuesFrom(bytes: Uint8Array, type: DataType, order: "BE" | "LE"): Values {
  const size = sizeOf(type);
  // A typed array must start at a multiple of its element size, so bytes that start elsewhere are copied.
  const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  const buffer = Buffer.from(aligned.buffer, aligned.byteOffset, aligned.length);
  if (order !== endianness()) {
    if (size === 2) buffer.swap16();
    else if (size === 4) buffer.swap32();
    else if (size === 8) buffer.swap64();
  }
  const array = new ARRAY_TYPES[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / size);
  return array instanceof BigInt64Array || array instanceof BigUint64Array
    ? Float64Array.from(array as Iterable<bigint>, Number)
    : array;
}

/** Joins arrays of one type end to end. */
export function concatenate(parts: Values[]): Values {
  const Type = parts[0].constructor as new (length: number) => Values;
  const result = new Type(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    result.set(part, offset);
    offset += part.length;
  }
  return result;
}

/** Creates an array for values of a type. 64-bit integers get an array of doubles, as in `valuesFrom`. */
export const allocate = (type: DataType, length: number): Values =>
  type === "int64" || type === "uint64" ? new Float64Array(length) : new ARRAY_TYPES[type](length);
