import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import { badInput, messageOf } from "../../errors.ts";
import { mapInOrder } from "../../in-order.ts";
import { packagePath } from "../../package-root.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";
import { BLOCK_BYTES, type Hdf5Result, type Hdf5Task } from "./hdf5-messages.ts";

// A damaged file can send the library into an endless loop.
const TASK_TIMEOUT_MS = 120_000;

let pool: Piscina<Hdf5Task, Hdf5Result> | undefined;

async function runInWorker(task: Hdf5Task): Promise<Hdf5Result> {
  pool ??= new Piscina({
    filename: packagePath("dist", "src", "sources", "netcdf4", "hdf5-tasks.js"),
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 60_000,
    execArgv: [],
  });
  const result = await pool
    .run(task, { signal: AbortSignal.timeout(TASK_TIMEOUT_MS) })
    .catch((error: unknown): Hdf5Result => ({ error: messageOf(error) }));
  if (result.error)
    throw badInput(
      `it is damaged, or HDF5 of a kind that is not read (${result.error}). Download it again, or rewrite it with nccopy.`,
    );
  return result;
}

/**
 * Reads a hyperslab with h5wasm, or the header if `slab` is left out. The library needs a file on disk, so a remote
 * file is copied there, but only the blocks that the library asks for.
 */
export async function runHdf5Task(bytes: ByteSource, slab?: Hdf5Task["slab"]): Promise<Hdf5Result> {
  if (bytes.path) return runInWorker({ file: bytes.path, slab });
  const folder = await mkdtemp(join(tmpdir(), "tidegate-"));
  const file = join(folder, "sparse.h5");
  const copy = await open(file, "w");
  try {
    await copy.truncate(bytes.size);
    const blocks = new Set<number>();
    for (let missingBlocks = [0]; ; ) {
      await mapInOrder(new Set(missingBlocks), bytes.costs.readsAtOnce, async (block) => {
        const part = await readBytes(bytes, block * BLOCK_BYTES, BLOCK_BYTES);
        await copy.write(part, 0, part.length, block * BLOCK_BYTES);
        blocks.add(block);
      });
      const result = await runInWorker({ file, blocks, slab });
      if (!result.missingBlocks) return result;
      ({ missingBlocks } = result);
    }
  } finally {
    await copy.close();
    await rm(folder, { recursive: true, force: true });
  }
}
