import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { badInput, messageOf } from "../../errors.ts";

/** Undoes a filter. `size` is the chunk's in bytes, once all are undone. */
type Filter = (bytes: Uint8Array, itemSize: number, size: number) => Uint8Array | Promise<Uint8Array>;

const inflating = promisify(inflate);

/** The shuffle stores all first bytes, then all second bytes, and so on. */
function unshuffle(bytes: Uint8Array, itemSize: number): Uint8Array {
  const count = Math.floor(bytes.length / itemSize);
  const result = Buffer.allocUnsafeSlow(bytes.length);
  for (let byte = 0; byte < itemSize; byte++) {
    for (let from = byte * count, to = byte, end = from + count; from < end; from++, to += itemSize)
      result[to] = bytes[from];
  }
  result.set(bytes.subarray(count * itemSize), count * itemSize);
  return result;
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
