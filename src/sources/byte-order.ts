import { endianness } from "node:os";
import type { DataType, Values } from "./array-source.ts";

const ARRAYS = {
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

export const sizeOf = (type: DataType): number => ARRAYS[type].BYTES_PER_ELEMENT;

/** Takes the bytes over: they are swapped in place where their alignment allows. */
export function valuesFrom(bytes: Uint8Array, type: DataType, order: "BE" | "LE"): Values {
  const size = sizeOf(type);
  const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  const buffer = Buffer.from(aligned.buffer, aligned.byteOffset, aligned.length);
  if (order !== endianness() && size > 1) buffer[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  const array = new ARRAYS[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / size);
  return array instanceof BigInt64Array || array instanceof BigUint64Array
    ? Float64Array.from(array as Iterable<bigint>, Number)
    : array;
}

/** Arrays of one type, end to end. */
export function concatenated(parts: Values[]): Values {
  const Type = parts[0].constructor as new (length: number) => Values;
  const whole = new Type(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** An array that holds numbers of a type, as `valuesFrom` gives them. */
export const allocate = (type: DataType, length: number): Values =>
  type === "int64" || type === "uint64" ? new Float64Array(length) : new ARRAYS[type](length);
