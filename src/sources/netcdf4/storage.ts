import { firstWhere, getOrCreate } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";

// This file reads just enough of the HDF5 format to find a dataset's bytes: object headers, the layout message, and the
// version 1 B-trees that index chunks.

export interface StoredChunk {
  address: number;
  size: number;
  /** Has a bit set for each filter that was not applied to this chunk. */
  skippedFilters: number;
}

/** Where a dataset's values lie: in one contiguous run from an address, or in chunks. */
export type Storage =
  | { address: number }
  | {
      /** The bytes of the value that stands for unwritten data, if the file states it. */
      fill?: Buffer;
      /** Finds the chunk whose first value has these indices. Returns undefined if the chunk was never written. */
      chunkAt(offsets: number[]): Promise<StoredChunk | undefined>;
    };

// These are the types of the messages in an object header.
const FILL = 0x05;
const EXTERNAL_FILES = 0x07;
const LAYOUT = 0x08;
const CONTINUATION = 0x10;

// These are the classes of layout that a layout message can name.
const CONTIGUOUS = 1;
const CHUNKED = 2;

const MAX_HEADER_BLOCKS = 1000;

const damagedIndex = (): Error => badInput("its index of chunks is damaged. Download it again.");
const uint64At = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
/** HDF5 sets every bit of an address for which no space has been allocated. */
const isUnallocated = (address: number): boolean => address >= 2 ** 64;

/**
 * Whether the superblock is at the start of the file and uses 8-byte addresses, as in every file that netCDF writes.
 */
export function hasUsualAddresses(start: Buffer): boolean {
  const at = start[8] < 2 ? 13 : 9;
  return start.toString("latin1", 1, 4) === "HDF" && start[at] === 8 && start[at + 1] === 8;
}

/** Reads the object header at an address, and returns the body of each message by its type. */
async function readMessages(bytes: ByteSource, address: number): Promise<Map<number, Buffer>> {
  const prefix = await readBytes(bytes, address, 40);
  const isV2 = prefix.toString("latin1", 0, 4) === "OHDR";
  const flags = isV2 ? prefix[5] : 0;
  // In version 2, the flags say whether four times and two limits precede the size, and how wide the size is.
  const sizeAt = 6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0);
  const sizeBytes = 1 << (flags & 3);
  const blocks = [
    isV2
      ? { start: address + sizeAt + sizeBytes, length: prefix.readUIntLE(sizeAt, Math.min(sizeBytes, 6)) }
      : { start: address + 16, length: prefix.readUInt32LE(8) },
  ];
  const messageHeaderBytes = isV2 ? 4 + (flags & 0x04 ? 2 : 0) : 8;
  const messages = new Map<number, Buffer>();
  for (const { start, length } of blocks) {
    if (blocks.length > MAX_HEADER_BLOCKS) throw damagedIndex();
    const block = await readBytes(bytes, start, length);
    for (let at = 0; at + messageHeaderBytes <= block.length; ) {
      const type = isV2 ? block[at] : block.readUInt16LE(at);
      const size = block.readUInt16LE(at + (isV2 ? 1 : 2));
      const body = block.subarray(at + messageHeaderBytes, at + messageHeaderBytes + size);
      // A continuation points to a further block. In version 2, that block has a signature first and a checksum last.
      const margin = isV2 ? 4 : 0;
      if (type === CONTINUATION)
        blocks.push({ start: uint64At(body, 0) + margin, length: uint64At(body, 8) - 2 * margin });
      else messages.set(type, body);
      at += messageHeaderBytes + size;
    }
  }
  return messages;
}

interface TreeNode {
  level: number;
  entries: (StoredChunk & { offsets: number[] })[];
}

const NODE_HEADER_BYTES = 24;
// By default a node has at most 64 entries, so one read of that size is usually enough.
const USUAL_ENTRIES = 64;

async function readNode(bytes: ByteSource, address: number, rank: number): Promise<TreeNode> {
  const entryBytes = 8 + 8 * (rank + 1) + 8;
  let node = await readBytes(bytes, address, NODE_HEADER_BYTES + USUAL_ENTRIES * entryBytes);
  if (node.length < NODE_HEADER_BYTES || node.toString("latin1", 0, 4) !== "TREE") throw damagedIndex();
  const count = node.readUInt16LE(6);
  if (count > USUAL_ENTRIES) node = await readBytes(bytes, address, NODE_HEADER_BYTES + count * entryBytes);
  if (node.length < NODE_HEADER_BYTES + count * entryBytes) throw damagedIndex();
  const entries = Array.from({ length: count }, (_, i) => {
    const at = NODE_HEADER_BYTES + i * entryBytes;
    const offsets = Array.from({ length: rank }, (_, axis) => uint64At(node, at + 8 + 8 * axis));
    return {
      size: node.readUInt32LE(at),
      skippedFilters: node.readUInt32LE(at + 4),
      offsets,
      address: uint64At(node, at + entryBytes - 8),
    };
  });
  return { level: node[5], entries };
}

/**
 * Extracts the value from a fill value message. Its 4-byte size is at offset 2 in version 3, and at offset 4 in earlier
 * versions.
 */
function parseFillValue(message: Buffer | undefined): Buffer | undefined {
  const at = message?.[0] === 3 ? 2 : 4;
  const isStated = message && (message[0] === 3 ? message[1] & 0x20 : message[3]) && message.length >= at + 4;
  return isStated ? message.subarray(at + 4, at + 4 + message.readUInt32LE(at)) : undefined;
}

const compareOffsets = (a: number[], b: number[]): number =>
  a.reduce((order, value, axis) => order || value - b[axis], 0);

/** Finds where a dataset's values lie. Returns undefined for a rare kind of storage, which h5wasm must read. */
export async function locateStorage(bytes: ByteSource, headerAddress: number): Promise<Storage | undefined> {
  const messages = await readMessages(bytes, headerAddress);
  if (messages.has(EXTERNAL_FILES))
    throw badInput("its values lie in other files, which are not read. Rewrite it with nccopy.");
  const layout = messages.get(LAYOUT);
  if (layout && layout[0] >= 3 && layout[1] === CONTIGUOUS)
    return isUnallocated(uint64At(layout, 2)) ? undefined : { address: uint64At(layout, 2) };
  if (layout?.[0] !== 3 || layout[1] !== CHUNKED) return undefined;

  const rank = layout[2] - 1;
  const root = uint64At(layout, 3);
  const nodes = new Map<number, Promise<TreeNode>>();
  const search = async (address: number, offsets: number[], parentLevel: number): Promise<StoredChunk | undefined> => {
    const { level, entries } = await getOrCreate(nodes, address, () => readNode(bytes, address, rank));
    // Levels must fall towards the leaves, or a damaged tree could be searched for ever.
    if (level >= parentLevel) throw damagedIndex();
    const entry = entries[firstWhere(entries.length, (i) => compareOffsets(entries[i].offsets, offsets) > 0) - 1];
    if (entry && level > 0) return search(entry.address, offsets, level);
    return entry && compareOffsets(entry.offsets, offsets) === 0 ? entry : undefined;
  };
  return {
    fill: parseFillValue(messages.get(FILL)),
    chunkAt: async (offsets) => (isUnallocated(root) ? undefined : search(root, offsets, Infinity)),
  };
}
