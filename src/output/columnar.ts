import { columnFromArray, float64, tableFromColumns, tableToIPC, utf8 } from "@uwdata/flechette";
import { ByteWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";
import type { Cell, FlatTable } from "./result-table.ts";

interface Column {
  name: string;
  type: "STRING" | "DOUBLE";
  data: Cell[];
}

// A batch of this many cells is all that is in memory at once.
const BATCH_CELLS = 200_000;

/** Each call gives the same batches anew: at least one, even of no rows. */
export type Batches = () => Iterable<Column[]>;

/** A column is of text if any of its cells is, which takes a first pass to learn. */
export function batchesOf({ columns, rows }: FlatTable): Batches {
  const isText = columns.map(() => false);
  for (const row of rows()) for (let i = 0; i < row.length; i++) isText[i] ||= typeof row[i] === "string";
  const names = columns.map((name, i) => (columns.indexOf(name) === i ? name : `${name}_${i + 1}`));
  const empty = (): Column[] => names.map((name, i) => ({ name, type: isText[i] ? "STRING" : "DOUBLE", data: [] }));
  // Each batch is described anew in the file, so a very wide table still gets some rows to each.
  const length = Math.max(100, Math.floor(BATCH_CELLS / columns.length));
  return function* () {
    let batch = empty();
    for (const row of rows()) {
      if (batch[0].data.length === length) {
        yield batch;
        batch = empty();
      }
      for (let i = 0; i < batch.length; i++) batch[i].data.push(isText[i] && row[i] !== null ? String(row[i]) : row[i]);
    }
    yield batch;
  };
}

/** A row group for each batch. */
export function* parquetChunks(batches: Batches, provenance: string): Generator<Uint8Array> {
  const bytes = new ByteWriter();
  const drained = (): Uint8Array => {
    const chunk = bytes.getBytes().slice();
    bytes.index = 0;
    return chunk;
  };
  let writer: ParquetWriter | undefined;
  for (const columnData of batches()) {
    writer ??= new ParquetWriter({
      writer: bytes,
      schema: schemaFromColumnData({ columnData }),
      kvMetadata: [{ key: "provenance", value: provenance }],
    });
    void writer.write({ columnData, rowGroupSize: Math.max(1, columnData[0].data.length) });
    yield drained();
  }
  void writer?.finish();
  yield drained();
}

// An Arrow file is a schema, record batches, an end mark, and a footer with a block for each batch: where it starts,
// and the lengths of its description and its body. The footer's length and "ARROW1" close the file.
const BLOCK_BYTES = 24;
const TAIL_BYTES = 10;
const END_MARK_BYTES = 8;
const BATCHES_SLOT = 3;

interface OneBatch {
  file: Buffer;
  footer: Buffer;
  footerStart: number;
  /** Where in the footer, which is a FlatBuffer, the offset of its list of blocks lies. */
  pointer: number;
  block: Buffer;
}

function arrowFile(batch: Column[], provenance: string): OneBatch {
  const table = tableFromColumns(
    batch.map(({ name, type, data }) => [name, columnFromArray(data, type === "STRING" ? utf8() : float64())]),
  );
  table.schema.metadata = new Map([["provenance", provenance]]);
  const bytes = tableToIPC(table, { format: "file" }) as Uint8Array;
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const footerStart = file.length - TAIL_BYTES - file.readInt32LE(file.length - TAIL_BYTES);
  const footer = file.subarray(footerStart, -TAIL_BYTES);
  const root = footer.readUInt32LE();
  const pointer = root + footer.readUInt16LE(root - footer.readInt32LE(root) + 4 + 2 * BATCHES_SLOT);
  const first = pointer + footer.readUInt32LE(pointer) + 4;
  return { file, footer, footerStart, pointer, block: Buffer.from(footer.subarray(first, first + BLOCK_BYTES)) };
}

/** The library writes only whole files. So each batch is written as one, and these are joined under one footer. */
export function* arrowChunks(batches: Batches, provenance: string): Generator<Uint8Array> {
  const blocks: Buffer[] = [];
  let [written, last]: [number, OneBatch?] = [0];
  for (const batch of batches()) {
    last = arrowFile(batch, provenance);
    if (batch[0].data.length === 0) return yield last.file;
    const start = Number(last.block.readBigInt64LE());
    const from = written === 0 ? 0 : start;
    const chunk = last.file.subarray(from, last.footerStart - END_MARK_BYTES);
    last.block.writeBigInt64LE(BigInt(written + start - from));
    blocks.push(last.block);
    written += chunk.length;
    yield chunk;
  }
  const { file, footer, footerStart, pointer } = last as OneBatch;
  // The new list goes at the footer's end: its length, and then its blocks from a multiple of eight on.
  const list = Math.ceil(footer.length / 8) * 8 + 4;
  const joined = Buffer.concat([footer, Buffer.alloc(list + 4 - footer.length), ...blocks, file.subarray(-TAIL_BYTES)]);
  joined.writeUInt32LE(list - pointer, pointer);
  joined.writeUInt32LE(blocks.length, list);
  joined.writeInt32LE(joined.length - TAIL_BYTES, joined.length - TAIL_BYTES);
  yield file.subarray(footerStart - END_MARK_BYTES, footerStart);
  yield joined;
}
