import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { badInput, messageOf } from "../../errors.ts";
import { BLOCK_BYTES, blockKernels, OVERRUN } from "../../kernels/kernels.ts";

/** Undoes a filter. `size` is the chunk's in bytes, once all are undone. */
type Filter = (bytes: Uint8Array, itemSize: number, size: number) => Uint8Array | Promise<Uint8Array>;

const inflating = promisify(inflate);

const MOST_SCRATCH_BYTES = 8 * 2 ** 20;
let scratch = new Uint8Array();

/**
 * The shuffle stores all first bytes, then all second bytes, and so on. Zipping the halves once for each
 * doubling of the item's size undoes that. It is done in place, since every new chunk hurries the garbage collector.
 */
function unshuffle(bytes: Uint8Array, itemSize: number): Uint8Array {
  const source = scratch.length >= bytes.length ? scratch : new Uint8Array(bytes.length);
  if (source.length <= MOST_SCRATCH_BYTES) scratch = source;
  source.set(bytes);
  const kernels = blockKernels();
  const memory = new Uint8Array(kernels.buffer);
  const count = Math.floor(bytes.length / itemSize);
  for (let first = 0; first < count; first += BLOCK_BYTES / itemSize) {
    const items = Math.min(BLOCK_BYTES / itemSize, count - first);
    for (let byte = 0; byte < itemSize; byte++)
      memory.set(source.subarray(byte * count + first, byte * count + first + items), byte * items);
    let [from, to] = [0, BLOCK_BYTES + OVERRUN];
    for (let size = 1; size < itemSize; size *= 2) {
      kernels.zip(from, (items * itemSize) / 2, to);
      [from, to] = [to, from];
    }
    bytes.set(memory.subarray(from, from + items * itemSize), first * itemSize);
  }
  return bytes;
}

function checkFletcher32(bytes: Uint8Array): Uint8Array {
  const data = bytes.subarray(0, -4);
  let [low, high] = [0, 0];
  for (let i = 0; i < data.length; i += 2) {
    low = (low + ((data[i] << 8) | (data[i + 1] ?? 0))) % 65535;
    high = (high + low) % 65535;
  }
  const stored = Buffer.from(bytes.subarray(-4));
  if (stored.readUInt16LE(0) % 65535 !== low || stored.readUInt16LE(2) % 65535 !== high)
    throw new Error("wrong checksum");
  return data;
}

const zarrCodec =
  (name: string): Filter =>
  async (bytes) =>
    (await import("../zarr/codecs.ts")).decompress(name, bytes);

const FILTERS = new Map<number, Filter>([
  // One buffer of the chunk's own size spares zlib its many small ones. It runs on Node's thread pool.
  [1, (bytes, _, size) => inflating(bytes, { chunkSize: Math.max(size + 64, 64), maxOutputLength: size + 64 })],
  [2, unshuffle],
  [3, checkFletcher32],
  [32001, zarrCodec("blosc")],
  [32015, zarrCodec("zstd")],
]);

export const knowsFilters = (filters: number[]): boolean => filters.every((id) => FILTERS.has(id));

export async function undoFilters(
  stored: Uint8Array,
  filters: number[],
  skipped: number,
  itemSize: number,
  size: number,
): Promise<Uint8Array> {
  try {
    let bytes = stored;
    for (let i = filters.length - 1; i >= 0; i--)
      if (!(skipped & (1 << i))) bytes = await (FILTERS.get(filters[i]) as Filter)(bytes, itemSize, size);
    if (bytes.length === size) return bytes;
    throw new Error(`${bytes.length} bytes for ${size}`);
  } catch (error) {
    throw badInput(`one of its chunks is damaged (${messageOf(error)}). Download it again.`);
  }
}
