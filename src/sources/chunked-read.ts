import { LRUCache } from "lru-cache";
import { product, range } from "../arrays.ts";
import { inOrder } from "../in-order.ts";
import type { Slice, Values } from "./array-source.ts";

/** The decoded values of a chunk. `strides` is the distance in `values` between neighbours along each dimension. */
export interface Chunk {
  values: Values;
  strides: number[];
}

export interface ChunkedArray {
  chunkShape: number[];
  /** Creates an array for `length` values of this array's type. */
  allocate(length: number): Values;
  /** Loads the chunk at a position in the grid of chunks. A plain number stands for a chunk filled with that value. */
  load(position: number[]): Promise<Chunk | number>;
}

/** The part of a slice that lies in one chunk. It starts at index `from` in the chunk and at `to` in the result. */
interface Part {
  chunk: number;
  from: number;
  to: number;
  count: number;
}

export const rowMajorStrides = (shape: number[]): number[] => shape.map((_, axis) => product(shape.slice(axis + 1)));

function splitByChunk({ start, count, stride }: Slice, size: number): Part[] {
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

/** Copies the wanted values of one chunk to their places in the result. */
function copyInto(result: Values, strides: number[], chunk: Chunk | number, parts: Part[], slices: Slice[]): void {
  const copy = (axis: number, source: number, target: number): void => {
    const { from, to, count } = parts[axis];
    const chunkStride = typeof chunk === "number" ? 0 : chunk.strides[axis];
    const first = source + from * chunkStride;
    const step = slices[axis].stride * chunkStride;
    const at = target + to * strides[axis];
    if (axis < parts.length - 1)
      for (let i = 0; i < count; i++) copy(axis + 1, first + i * step, at + i * strides[axis]);
    else if (typeof chunk === "number") result.fill(chunk, at, at + count);
    else if (step === 1 && count > 16) result.set(chunk.values.subarray(first, first + count), at);
    else for (let i = 0; i < count; i++) result[at + i] = chunk.values[first + i * step];
  };
  if (parts.length > 0) copy(0, 0, 0);
  else result[0] = typeof chunk === "number" ? chunk : chunk.values[0];
}

const CACHE_BYTES = 48 * 2 ** 20;

/**
 * Reads hyperslabs from the chunked arrays of one file. It caches recent chunks, since neighbouring reads often share
 * them.
 */
export class ChunkReader {
  readonly #cache = new LRUCache<string, Promise<Chunk | number>>({ maxSize: CACHE_BYTES });
  readonly #concurrency: number;

  constructor(concurrency: number) {
    this.#concurrency = concurrency;
  }

  async read(name: string, array: ChunkedArray, slices: Slice[]): Promise<Values> {
    const counts = slices.map(({ count }) => count);
    const chunkBytes = Math.max(1, product(array.chunkShape) * array.allocate(0).BYTES_PER_ELEMENT);
    const partsByAxis = slices.map((slice, axis) => splitByChunk(slice, array.chunkShape[axis]));
    const chunkCounts = partsByAxis.map(({ length }) => length);
    // The chunks that the hyperslab touches are numbered in row-major order.
    const chunkStrides = rowMajorStrides(chunkCounts);
    const load = async (number: number): Promise<{ parts: Part[]; chunk: Chunk | number }> => {
      const parts = partsByAxis.map((all, axis) => all[Math.floor(number / chunkStrides[axis]) % all.length]);
      const position = parts.map(({ chunk }) => chunk);
      const key = `${position} ${name}`;
      const chunk = this.#cache.get(key) ?? array.load(position);
      // Only a partly read chunk is cached. A chunk that is read whole will not be asked for again.
      if (parts.some(({ count }, axis) => count < array.chunkShape[axis]))
        this.#cache.set(key, chunk, { size: Math.min(chunkBytes, CACHE_BYTES) });
      return { parts, chunk: await chunk };
    };
    const strides = rowMajorStrides(counts);
    const isOneChunk = chunkCounts.every((count, axis) => count === 1 && counts[axis] === array.chunkShape[axis]);
    const single = isOneChunk ? await load(0) : undefined;
    // A hyperslab that is exactly one chunk, in the wanted order and type, is returned without a copy.
    if (
      typeof single?.chunk === "object" &&
      single.chunk.strides.join() === strides.join() &&
      single.chunk.values.length === product(counts) &&
      single.chunk.values.constructor === array.allocate(0).constructor
    )
      return single.chunk.values;
    const result = array.allocate(product(counts));
    const concurrency = Math.max(1, Math.min(this.#concurrency, Math.floor(CACHE_BYTES / chunkBytes)));
    const chunks = inOrder(range(product(chunkCounts)), concurrency, async (number) => single ?? load(number));
    for await (const { parts, chunk } of chunks) copyInto(result, strides, chunk, parts, slices);
    return result;
  }
}
