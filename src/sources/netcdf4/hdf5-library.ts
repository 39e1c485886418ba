import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Piscina } from "piscina";
import { badInput, messageOf } from "../../errors.ts";
import { mapInOrder } from "../../in-order.ts";
import { packagePath } from "../../package-root.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";
import { BLOCK_BYTES, type Hdf5Outcome, type Hdf5Task } from "./hdf5-messages.ts";

// A damaged file can send the library round in circles.
const TASK_MS = 120_000;

let pool: Piscina<Hdf5Task, Hdf5Outcome> | undefined;

async function inWorker(task: Hdf5Task): Promise<Hdf5Outcome> {
  pool ??= new Piscina({
    filename: packagePath("dist", "src", "sources", "netcdf4", "hdf5-tasks.js"),
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 60_000,
    execArgv: [],
  });
  const outcome = await pool
    .run(task, { signal: AbortSignal.timeout(TASK_MS) })
    .catch((error: unknown): Hdf5Outcome => ({ fault: messageOf(error) }));
  if (outcome.fault)
    throw badInput(
      `it is damaged, or HDF5 of a kind that is not read (${outcome.fault}). Download it again, or rewrite it with nccopy.`,
    );
  return outcome;
}

/** Has h5wasm do a task. A remote file is copied to disk for it, but only the blocks that it asks for. */
export async function askLibrary(bytes: ByteSource, slab?: Hdf5Task["slab"]): Promise<Hdf5Outcome> {
  if (bytes.path) return inWorker({ file: bytes.path, slab });
  const folder = await mkdtemp(join(tmpdir(), "tidegate-"));
  const file = join(folder, "sparse.h5");
  const copy = await open(file, "w");
  try {
    await copy.truncate(bytes.size);
    const blocks = new Set<number>();
    for (let lacking = [0]; ; ) {
      await mapInOrder(new Set(lacking), bytes.costs.readsAtOnce, async (block) => {
        const part = await readBytes(bytes, block * BLOCK_BYTES, BLOCK_BYTES);
        await copy.write(part, 0, part.length, block * BLOCK_BYTES);
        blocks.add(block);
      });
      const outcome = await inWorker({ file, blocks, slab });
      if (!outcome.lacking) return outcome;
      ({ lacking } = outcome);
    }
  } finally {
    await copy.close();
    await rm(folder, { recursive: true, force: true });
  }
}
