import { product, range } from "../arrays.ts";
import { mapInOrder } from "../in-order.ts";
import type { Slice } from "./array-source.ts";
import type { ByteSource } from "./byte-source.ts";

/** The layout of an uncompressed array in a file. The offset, the strides and the item size are in bytes. */
export interface StridedArray {
  offset: number;
  strides: number[];
  itemSize: number;
}

const MAX_MERGED_BYTES = 8 * 2 ** 20;

/** Finds the byte ranges that hold a hyperslab. All have the same length, and their starts are in rising order. */
function byteRangesOf(
  { offset, strides, itemSize }: StridedArray,
  slices: Slice[],
): { starts: number[]; length: number } {
  let length = itemSize;
  let outerAxes = slices.length;
  // Inner dimensions whose values follow one another in the file make up a single range.
  const isContiguous = (axis: number): boolean =>
    slices[axis].count === 1 || slices[axis].stride * strides[axis] === length;
  while (outerAxes > 0 && isContiguous(outerAxes - 1)) length *= slices[--outerAxes].count;
  let starts = [slices.reduce((first, { start }, axis) => first + start * strides[axis], offset)];
  for (const [axis, { count, stride }] of slices.slice(0, outerAxes).entries()) {
    const expanded: number[] = [];
    for (const start of starts) for (let i = 0; i < count; i++) expanded.push(start + i * stride * strides[axis]);
    starts = expanded;
  }
  return { starts, length };
}

/** Reads the bytes of a hyperslab. Nearby ranges are read together if the gap costs less than a further read. */
export async function readStrided(
  bytes: ByteSource,
  array: StridedArray,
  slices: Slice[],
  signal?: AbortSignal,
): Promise<Buffer> {
  const result = Buffer.allocUnsafeSlow(product(slices.map(({ count }) => count)) * array.itemSize);
  if (result.length === 0) return result;
  const { starts, length } = byteRangesOf(array, slices);
  const reads: { first: number; last: number }[] = [];
  for (const [index, start] of starts.entries()) {
    const previous = reads.at(-1);
    const canMerge =
      previous &&
      start - starts[previous.last] - length <= bytes.gapBytes &&
      start - starts[previous.first] < MAX_MERGED_BYTES;
    if (canMerge) previous.last = index;
    else reads.push({ first: index, last: index });
  }
  await mapInOrder(reads, bytes.costs.readsAtOnce, async ({ first, last }) => {
    if (first === last) return bytes.read(starts[first], result.subarray(first * length, (first + 1) * length), signal);
    if (bytes.scatter && length > bytes.gapBytes) {
      // Long ranges are read straight into the result, and the gaps into spare buffers, which saves copying.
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
