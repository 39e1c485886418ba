import { LRUCache } from "lru-cache";
import { product, range } from "../arrays.ts";
import { inOrder } from "../in-order.ts";
import type { Slice, Values } from "./array-source.ts";

/** A chunk's values, with the distance from one index to the next along each dimension. */
export interface Chunk {
  values: Values;
  strides: number[];
}

export interface ChunkedArray {
  chunkShape: number[];
  /** An array for `length` values. */
  allocate(length: number): Values;
  /** The chunk at these places along the dimensions; a number for one that is all that value. */
  load(position: number[]): Promise<Chunk | number>;
}

/** The part of a slice that lies in one chunk: where it starts there and in the result, and its length. */
interface Part {
  chunk: number;
  from: number;
  to: number;
  count: number;
}

export const rowMajorStrides = (shape: number[]): number[] => shape.map((_, axis) => product(shape.slice(axis + 1)));

function partsOf({ start, count, stride }: Slice, size: number): Part[] {
  const parts: Part[] = [];
  for (let to = 0; to < count; to += parts[parts.length - 1].count) {
    const index = start + to * stride;
    const from = index % size;
    parts.push({
      chunk: Math.floor(index / size),
      from,
      to,
      count: Math.min(count - to, Math.ceil((size - from) / stride)),
    });
  }
  return parts;
}

function copyInto(result: Values, strides: number[], chunk: Chunk | number, parts: Part[], slices: Slice[]): void {
  const copy = (axis: number, source: number, target: number): void => {
    const { from, to, count } = parts[axis];
    const own = typeof chunk === "number" ? 0 : chunk.strides[axis];
    const [first, step, at] = [source + from * own, slices[axis].stride * own, target + to * strides[axis]];
    if (axis < parts.length - 1)
      for (let i = 0; i < count; i++) copy(axis + 1, first + i * step, at + i * strides[axis]);
    else if (typeof chunk === "number") result.fill(chunk, at, at + count);
    else if (step === 1 && count > 16) result.set(chunk.values.subarray(first, first + count), at);
    else for (let i = 0; i < count; i++) result[at + i] = chunk.values[first + i * step];
  };
  if (parts.length > 0) copy(0, 0, 0);
  else result[0] = typeof chunk === "number" ? chunk : chunk.values[0];
}

const KEPT_BYTES = 48 * 2 ** 20;

/** Reads hyperslabs of one file's chunked arrays. Recent chunks are kept, for the windows that share them. */
export class ChunkReader {
  readonly #recent = new LRUCache<string, Promise<Chunk | number>>({ maxSize: KEPT_BYTES });
  readonly #atOnce: number;

  constructor(atOnce: number) {
    this.#atOnce = atOnce;
  }

  async read(name: string, array: ChunkedArray, slices: Slice[]): Promise<Values> {
    const counts = slices.map(({ count }) => count);
    const size = Math.max(1, product(array.chunkShape) * array.allocate(0).BYTES_PER_ELEMENT);
    const along = slices.map((slice, axis) => partsOf(slice, array.chunkShape[axis]));
    const places = rowMajorStrides(along.map(({ length }) => length));
    const load = async (number: number): Promise<[Part[], Chunk | number]> => {
      const parts = along.map((own, axis) => own[Math.floor(number / places[axis]) % own.length]);
      const position = parts.map(({ chunk }) => chunk);
      const key = `${position} ${name}`;
      const chunk = this.#recent.get(key) ?? array.load(position);
      // A chunk that is read whole will not be asked for again.
      if (parts.some(({ count }, axis) => count < array.chunkShape[axis]))
        this.#recent.set(key, chunk, { size: Math.min(size, KEPT_BYTES) });
      return [parts, await chunk];
    };
    const strides = rowMajorStrides(counts);
    const isOneChunk = along.every((parts, axis) => parts.length === 1 && counts[axis] === array.chunkShape[axis]);
    const first = isOneChunk ? await load(0) : undefined;
    const only = first?.[1];
    // A chunk that is wanted whole, and as it is laid out, needs no copy.
    if (
      typeof only === "object" &&
      only.strides.join() === strides.join() &&
      only.values.length === product(counts) &&
      only.values.constructor === array.allocate(0).constructor
    )
      return only.values;
    const result = array.allocate(product(counts));
    const atOnce = Math.max(1, Math.min(this.#atOnce, Math.floor(KEPT_BYTES / size)));
    for await (const [parts, chunk] of inOrder(
      range(product(along.map(({ length }) => length))),
      atOnce,
      async (number) => first ?? load(number),
    ))
      copyInto(result, strides, chunk, parts, slices);
    return result;
  }
}
