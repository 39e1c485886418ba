import { product, range } from "../arrays.ts";
import { mapInOrder } from "../in-order.ts";
import type { Slice } from "./array-source.ts";
import type { ByteSource } from "./byte-source.ts";

/** An uncompressed array in a file. Offset and strides are in bytes. */
export interface StridedArray {
  offset: number;
  strides: number[];
  itemSize: number;
}

const MOST_BYTES_JOINED = 8 * 2 ** 20;

/** A hyperslab as equally long stretches of the file, in rising order. */
function stretchesOf(
  { offset, strides, itemSize }: StridedArray,
  slices: Slice[],
): { starts: number[]; length: number } {
  let length = itemSize;
  let outer = slices.length;
  const runsOn = (axis: number): boolean => slices[axis].count === 1 || slices[axis].stride * strides[axis] === length;
  while (outer > 0 && runsOn(outer - 1)) length *= slices[--outer].count;
  let starts = [slices.reduce((first, { start }, axis) => first + start * strides[axis], offset)];
  for (const [axis, { count, stride }] of slices.slice(0, outer).entries()) {
    const finer: number[] = [];
    for (const start of starts) for (let i = 0; i < count; i++) finer.push(start + i * stride * strides[axis]);
    starts = finer;
  }
  return { starts, length };
}

/** Reads only a hyperslab's bytes, joining stretches where the gap costs less than another read. */
export async function readStrided(
  bytes: ByteSource,
  array: StridedArray,
  slices: Slice[],
  signal?: AbortSignal,
): Promise<Buffer> {
  const result = Buffer.allocUnsafeSlow(product(slices.map(({ count }) => count)) * array.itemSize);
  if (result.length === 0) return result;
  const { starts, length } = stretchesOf(array, slices);
  const reads: { first: number; last: number }[] = [];
  for (const [index, start] of starts.entries()) {
    const open = reads.at(-1);
    const joins =
      open && start - starts[open.last] - length <= bytes.gapBytes && start - starts[open.first] < MOST_BYTES_JOINED;
    if (joins) open.last = index;
    else reads.push({ first: index, last: index });
  }
  await mapInOrder(reads, bytes.costs.readsAtOnce, async ({ first, last }) => {
    if (first === last) return bytes.read(starts[first], result.subarray(first * length, (first + 1) * length), signal);
    if (bytes.scatter && length > bytes.gapBytes) {
      // Long stretches go straight to their places, which spares a copy of each.
      const parts = range(last - first + 1, first).flatMap((i) => [
        Buffer.allocUnsafe(i > first ? starts[i] - starts[i - 1] - length : 0),
        result.subarray(i * length, (i + 1) * length),
      ]);
      return bytes.scatter(starts[first], parts, signal);
    }
    const block = Buffer.allocUnsafeSlow(starts[last] + length - starts[first]);
    await bytes.read(starts[first], block, signal);
    for (let i = first; i <= last; i++) {
      block.copy(result, i * length, starts[i] - starts[first], starts[i] - starts[first] + length);
    }
  });
  return result;
}
