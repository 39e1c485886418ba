import type { Notice } from "../../errors.ts";
import { type SourceAccess, withNewSession } from "../../sources/access.ts";

export type Progress = (what: string, done: number, total: number) => void;

/** Does one piece of a job's work and saves the result, or returns what an earlier attempt saved under `key`. */
export type Checkpoint = <Result>(key: string, work: () => Promise<Result>) => Promise<Result>;

/** What the engine needs from whoever asks a question, apart from the question itself. */
export interface RunContext {
  access: SourceAccess;
  /** The most that the question may cost. Left out: no limit. */
  maxCost?: number;
  /** Set in a job, so that another worker can resume it. */
  checkpoint?: Checkpoint;
  onProgress?: Progress;
  /** Called for each file whose values are used, so that the provenance can list it. */
  onFileUsed?(dataset: string, location: string, version: string): void;
}

/** What the readers of one question share. */
export interface ReadContext extends Pick<RunContext, "access" | "checkpoint" | "onFileUsed"> {
  /** Counts a file that fails as missing, with a warning, instead of failing the question. */
  skipFailed?: boolean;
  warn(notice: Notice): void;
  /** Called each time some steps have been read. */
  advance?(steps: number): void;
}

/** Returns the context for reading one question's values, whose warnings are added to `warnings`. */
export const startReading = (
  { access, checkpoint, onFileUsed }: RunContext,
  warnings: Notice[],
  options: Pick<ReadContext, "skipFailed" | "advance"> = {},
): ReadContext => ({
  ...options,
  access: withNewSession(access),
  checkpoint,
  onFileUsed,
  warn: (notice) => void warnings.push(notice),
});

/** Returns a context for further reads, such as those of a baseline, that do not count towards the progress shown. */
export const withoutProgress = (reading: ReadContext): ReadContext => ({ ...reading, advance: undefined });
