import { digestOf } from "../../digest.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import type { ReadContext } from "./context.ts";
import type { Reduction, StepResult } from "./reduction.ts";

/** A job is cut along time into pieces of this many steps. */
export const PIECE_STEPS = 64;

export const inPieces = <Item>(items: Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / PIECE_STEPS) }, (_, i) =>
    items.slice(i * PIECE_STEPS, (i + 1) * PIECE_STEPS),
  );

/** One piece of a job's work. A piece that was finished before is not read again, and says what it said then. */
export async function piece<Result>(
  reading: ReadContext,
  identity: unknown[],
  work: (reading: ReadContext) => Promise<Result>,
): Promise<Result> {
  const { checkpoint, onFileUsed } = reading;
  if (!checkpoint) return work(reading);
  const done = await checkpoint(digestOf(identity), async () => {
    const [notices, sources]: [Notice[], Map<string, [string, string, string]>] = [[], new Map()];
    let advanced = 0;
    const result = await work({
      ...reading,
      // A piece within a piece would take a turn only when the outer one is not yet kept.
      checkpoint: undefined,
      onFileUsed: (...source) => void sources.set(source.join(), source),
      warn: (notice) => void notices.push(notice),
      advance(amount) {
        advanced += amount;
      },
    });
    return { result, notices: distinctNotices(notices), sources: [...sources.values()], advanced };
  });
  for (const notice of done.notices) reading.warn(notice);
  for (const source of done.sources) onFileUsed?.(...source);
  reading.advance?.(done.advanced);
  return done.result;
}

export const scanInPieces = (
  reduction: Reduction,
  steps: number[],
  reading: ReadContext,
): ReturnType<Reduction["scan"]> =>
  reading.checkpoint ? scanKept(reduction, steps, reading) : reduction.scan(steps, reading);

async function* scanKept(reduction: Reduction, steps: number[], reading: ReadContext): AsyncGenerator<StepResult> {
  for (const some of inPieces(steps)) {
    yield* await piece(reading, [some, reduction.coverage, reduction.cellCounts], async (own) => {
      const results: StepResult[] = [];
      for await (const result of reduction.scan(some, own)) results.push({ ...result, sums: result.sums.slice() });
      return results;
    });
  }
}
