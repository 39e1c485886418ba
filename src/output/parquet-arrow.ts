import { columnFromArray, float64, tableFromColumns, tableToIPC, utf8 } from "@uwdata/flechette";
import { ByteWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";
import type { Cell, FlatTable } from "./result-table.ts";

interface Column {
  name: string;
  type: "STRING" | "DOUBLE";
  data: Cell[];
}

// Only one batch, of about this many cells, is in memory at a time.
const BATCH_CELLS = 200_000;

/**
 * Generates a table's rows in batches of columns, from the start on each call. An empty table gives one empty batch.
 */
export type Batches = () => Iterable<Column[]>;

/** Splits a table into batches. A column is text if any of its cells is, which takes an extra pass over the rows. */
export function splitIntoBatches({ columns, rows }: FlatTable): Batches {
  const isText = columns.map(() => false);
  for (const row of rows()) for (let i = 0; i < row.length; i++) isText[i] ||= typeof row[i] === "string";
  const names = columns.map((name, i) => (columns.indexOf(name) === i ? name : `${name}_${i + 1}`));
  const emptyBatch = (): Column[] =>
    names.map((name, i) => ({ name, type: isText[i] ? "STRING" : "DOUBLE", data: [] }));
  // Every batch repeats a description of its columns in the file, so even a very wide table gets 100 rows to a batch.
  const rowsPerBatch = Math.max(100, Math.floor(BATCH_CELLS / columns.length));
  return function* () {
    let batch = emptyBatch();
    for (const row of rows()) {
      if (batch[0].data.length === rowsPerBatch) {
        yield batch;
        batch = emptyBatch();
      }
      for (let i = 0; i < batch.length; i++) batch[i].data.push(isText[i] && row[i] !== null ? String(row[i]) : row[i]);
    }
    yield batch;
  };
}

/** Yields the bytes of a Parquet file, with a row group for each batch. */
export function* parquetChunks(batches: Batches, provenance: string): Generator<Uint8Array> {
  const bytes = new ByteWriter();
  const takeBytes = (): Uint8Array => {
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
    yield takeBytes();
  }
  void writer?.finish();
  yield takeBytes();
}

// An Arrow file consists of a schema, the record batches, an end mark and a footer. The footer lists a block for each
// batch, which gives the batch's offset and the lengths of its metadata and body. The file's tail is the footer's
// length and the text "ARROW1".
const BLOCK_BYTES = 24;
const TAIL_BYTES = 10;
const END_MARK_BYTES = 8;
// The footer is a FlatBuffer table, in which the field with this number is the list of blocks.
const BLOCKS_FIELD = 3;

/** An Arrow file of one batch, and the parts of it that are needed to join it to others. */
interface SingleBatchFile {
  file: Buffer;
  footer: Buffer;
  footerStart: number;
  /** The position in the footer of the offset that leads to the list of blocks. */
  pointer: number;
  block: Buffer;
}

function encodeBatch(batch: Column[], provenance: string): SingleBatchFile {
  const table = tableFromColumns(
    batch.map(({ name, type, data }) => [name, columnFromArray(data, type === "STRING" ? utf8() : float64())]),
  );
  table.schema.metadata = new Map([["provenance", provenance]]);
  const bytes = tableToIPC(table, { format: "file" }) as Uint8Array;
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const footerStart = file.length - TAIL_BYTES - file.readInt32LE(file.length - TAIL_BYTES);
  const footer = file.subarray(footerStart, -TAIL_BYTES);
  const root = footer.readUInt32LE();
  // A FlatBuffer table points back to its vtable, which lists the positions of its fields after a 4-byte header.
  const vtable = root - footer.readInt32LE(root);
  const pointer = root + footer.readUInt16LE(vtable + 4 + 2 * BLOCKS_FIELD);
  const firstBlock = pointer + footer.readUInt32LE(pointer) + 4;
  return {
    file,
    footer,
    footerStart,
    pointer,
    block: Buffer.from(footer.subarray(firstBlock, firstBlock + BLOCK_BYTES)),
  };
}

/**
 * Yields the bytes of an Arrow file. The library can only write a whole file in memory, so each batch is written as a
 * separate file, and the batches are joined under one footer.
 */
export function* arrowChunks(batches: Batches, provenance: string): Generator<Uint8Array> {
  const blocks: Buffer[] = [];
  let bytesWritten = 0;
  let last: SingleBatchFile | undefined;
  for (const batch of batches()) {
    last = encodeBatch(batch, provenance);
    if (batch[0].data.length === 0) return yield last.file;
    const batchStart = Number(last.block.readBigInt64LE());
    // The schema is taken from the first file only.
    const copyStart = bytesWritten === 0 ? 0 : batchStart;
    const chunk = last.file.subarray(copyStart, last.footerStart - END_MARK_BYTES);
    last.block.writeBigInt64LE(BigInt(bytesWritten + batchStart - copyStart));
    blocks.push(last.block);
    bytesWritten += chunk.length;
    yield chunk;
  }
  const { file, footer, footerStart, pointer } = last as SingleBatchFile;
  // The full list of blocks is appended to the last footer: first its length, then the blocks, aligned to 8 bytes.
  const listStart = Math.ceil(footer.length / 8) * 8 + 4;
  const fullFooter = Buffer.concat([
    footer,
    Buffer.alloc(listStart + 4 - footer.length),
    ...blocks,
    file.subarray(-TAIL_BYTES),
  ]);
  fullFooter.writeUInt32LE(listStart - pointer, pointer);
  fullFooter.writeUInt32LE(blocks.length, listStart);
  fullFooter.writeInt32LE(fullFooter.length - TAIL_BYTES, fullFooter.length - TAIL_BYTES);
  yield file.subarray(footerStart - END_MARK_BYTES, footerStart);
  yield fullFooter;
}
