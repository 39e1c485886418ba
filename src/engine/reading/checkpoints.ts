import { digestOf } from "../../digest.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import type { ReadContext } from "./context.ts";
import type { Reduction, StepResult } from "./reduction.ts";

/** A job is split along time into pieces of this many steps. */
const STEPS_PER_PIECE = 64;

/** The arguments of one call of `onFileUsed`, saved so that the call can be repeated. */
interface FileUse {
  dataset: string;
  location: string;
  version: string;
}

/** Splits a list with one item for each step into the pieces of a job. */
export const splitIntoPieces = <Item>(items: Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / STEPS_PER_PIECE) }, (_, i) =>
    items.slice(i * STEPS_PER_PIECE, (i + 1) * STEPS_PER_PIECE),
  );

/**
 * Does one piece of a job's work and saves its result under `identity`. If an earlier attempt finished the piece,
 * returns the saved result and repeats the warnings, files and progress that it reported. Outside a job, simply does
 * the work.
 */
export async function runPiece<Result>(
  reading: ReadContext,
  identity: unknown[],
  work: (reading: ReadContext) => Promise<Result>,
): Promise<Result> {
  const { checkpoint, onFileUsed } = reading;
  if (!checkpoint) return work(reading);
  const saved = await checkpoint(digestOf(identity), async () => {
    const warnings: Notice[] = [];
    const files = new Map<string, FileUse>();
    let progress = 0;
    const result = await work({
      ...reading,
      // Checkpoints are numbered in order. A nested one would be skipped on resuming, which would shift the later
      // numbers.
      checkpoint: undefined,
      onFileUsed(dataset, location, version) {
        files.set([dataset, location, version].join(), { dataset, location, version });
      },
      warn: (notice) => void warnings.push(notice),
      advance(amount) {
        progress += amount;
      },
    });
    return { result, warnings: distinctNotices(warnings), files: [...files.values()], progress };
  });
  for (const notice of saved.warnings) reading.warn(notice);
  for (const { dataset, location, version } of saved.files) onFileUsed?.(dataset, location, version);
  reading.advance?.(saved.progress);
  return saved.result;
}

/** Yields a reduction's sums for each step. In a job, the steps are read in pieces that are saved as checkpoints. */
export const scanInPieces = (reduction: Reduction, steps: number[], reading: ReadContext): AsyncIterable<StepResult> =>
  reading.checkpoint ? scanWithCheckpoints(reduction, steps, reading) : reduction.scan(steps, reading);

async function* scanWithCheckpoints(
  reduction: Reduction,
  steps: number[],
  reading: ReadContext,
): AsyncGenerator<StepResult> {
  for (const pieceSteps of splitIntoPieces(steps)) {
    yield* await runPiece(reading, [pieceSteps, reduction.coverage, reduction.cellCounts], async (pieceReading) => {
      const results: StepResult[] = [];
      // The sums are copied because a scan may overwrite them at its next step.
      for await (const result of reduction.scan(pieceSteps, pieceReading))
        results.push({ ...result, sums: result.sums.slice() });
      return results;
    });
  }
}
