import { firstWhere, getOrCreate } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";

// Just enough of the HDF5 format to find a dataset's bytes: object headers, the layout message and version 1 B-trees.

export interface StoredChunk {
  address: number;
  size: number;
  /** A bit for each filter that was left out. */
  skippedFilters: number;
}

export type Storage =
  | { address: number }
  | {
      /** One value's bytes, for what was never written, where the file states them. */
      fill?: Buffer;
      chunkAt(offsets: number[]): Promise<StoredChunk | undefined>;
    };

const [FILL, EXTERNAL_FILES, LAYOUT, CONTINUATION] = [0x05, 0x07, 0x08, 0x10];
const [CONTIGUOUS, CHUNKED] = [1, 2];
const MOST_BLOCKS = 1000;

const damaged = (): Error => badInput("its index of chunks is damaged. Download it again.");
const longAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
const isUndefined = (address: number): boolean => address >= 2 ** 64;

/** Whether the superblock is at the start and has 8-byte addresses, as all that netCDF writes does. */
export function hasUsualAddresses(start: Buffer): boolean {
  const at = start[8] < 2 ? 13 : 9;
  return start.toString("latin1", 1, 4) === "HDF" && start[at] === 8 && start[at + 1] === 8;
}

async function messagesOf(bytes: ByteSource, address: number): Promise<Map<number, Buffer>> {
  const prefix = await readBytes(bytes, address, 40);
  const isV2 = prefix.toString("latin1", 0, 4) === "OHDR";
  const flags = isV2 ? prefix[5] : 0;
  const [sizeAt, sizeBytes] = [6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0), 1 << (flags & 3)];
  const blocks = [
    isV2
      ? [address + sizeAt + sizeBytes, prefix.readUIntLE(sizeAt, Math.min(sizeBytes, 6))]
      : [address + 16, prefix.readUInt32LE(8)],
  ];
  const headBytes = isV2 ? 4 + (flags & 0x04 ? 2 : 0) : 8;
  const messages = new Map<number, Buffer>();
  for (const [start, length] of blocks) {
    if (blocks.length > MOST_BLOCKS) throw damaged();
    const block = await readBytes(bytes, start, length);
    for (let at = 0; at + headBytes <= block.length; ) {
      const [type, size] = isV2
        ? [block[at], block.readUInt16LE(at + 1)]
        : [block.readUInt16LE(at), block.readUInt16LE(at + 2)];
      const body = block.subarray(at + headBytes, at + headBytes + size);
      // A version 2 continuation has a signature before its messages, and a checksum after.
      if (type === CONTINUATION)
        blocks.push(isV2 ? [longAt(body, 0) + 4, longAt(body, 8) - 8] : [longAt(body, 0), longAt(body, 8)]);
      else messages.set(type, body);
      at += headBytes + size;
    }
  }
  return messages;
}

interface TreeNode {
  level: number;
  entries: (StoredChunk & { offsets: number[] })[];
}

const NODE_HEAD = 24;
// The default: up to 64 entries in a node.
const USUAL_ENTRIES = 64;

async function readNode(bytes: ByteSource, address: number, rank: number): Promise<TreeNode> {
  const entryBytes = 8 + 8 * (rank + 1) + 8;
  let node = await readBytes(bytes, address, NODE_HEAD + USUAL_ENTRIES * entryBytes);
  if (node.length < NODE_HEAD || node.toString("latin1", 0, 4) !== "TREE") throw damaged();
  const count = node.readUInt16LE(6);
  if (count > USUAL_ENTRIES) node = await readBytes(bytes, address, NODE_HEAD + count * entryBytes);
  if (node.length < NODE_HEAD + count * entryBytes) throw damaged();
  const entries = Array.from({ length: count }, (_, i) => {
    const at = NODE_HEAD + i * entryBytes;
    const offsets = Array.from({ length: rank }, (_, axis) => longAt(node, at + 8 + 8 * axis));
    return {
      size: node.readUInt32LE(at),
      skippedFilters: node.readUInt32LE(at + 4),
      offsets,
      address: longAt(node, at + entryBytes - 8),
    };
  });
  return { level: node[5], entries };
}

/** The value follows a size of four bytes, which comes after two bytes in version 3 and after four before that. */
function fillIn(message: Buffer | undefined): Buffer | undefined {
  const at = message?.[0] === 3 ? 2 : 4;
  const isStated = message && (message[0] === 3 ? message[1] & 0x20 : message[3]) && message.length >= at + 4;
  return isStated ? message.subarray(at + 4, at + 4 + message.readUInt32LE(at)) : undefined;
}

const compare = (a: number[], b: number[]): number => a.reduce((order, value, axis) => order || value - b[axis], 0);

/** Where a dataset's values lie; undefined for storage of any other kind, which is left to the library. */
export async function storageOf(bytes: ByteSource, headerAddress: number): Promise<Storage | undefined> {
  const messages = await messagesOf(bytes, headerAddress);
  if (messages.has(EXTERNAL_FILES))
    throw badInput("its values lie in other files, which are not read. Rewrite it with nccopy.");
  const layout = messages.get(LAYOUT);
  if (layout && layout[0] >= 3 && layout[1] === CONTIGUOUS)
    return isUndefined(longAt(layout, 2)) ? undefined : { address: longAt(layout, 2) };
  if (layout?.[0] !== 3 || layout[1] !== CHUNKED) return undefined;

  const [rank, root] = [layout[2] - 1, longAt(layout, 3)];
  const nodes = new Map<number, Promise<TreeNode>>();
  const search = async (address: number, offsets: number[], above: number): Promise<StoredChunk | undefined> => {
    const { level, entries } = await getOrCreate(nodes, address, () => readNode(bytes, address, rank));
    if (level >= above) throw damaged();
    const entry = entries[firstWhere(entries.length, (i) => compare(entries[i].offsets, offsets) > 0) - 1];
    if (entry && level > 0) return search(entry.address, offsets, level);
    return entry && compare(entry.offsets, offsets) === 0 ? entry : undefined;
  };
  return {
    fill: fillIn(messages.get(FILL)),
    chunkAt: async (offsets) => (isUndefined(root) ? undefined : search(root, offsets, Infinity)),
  };
}
