import type { Notice } from "../../errors.ts";
import { type SourceAccess, withNewSession } from "../../sources/access.ts";

/** Reports that `done` out of `total` units of the task named `what` are finished. */
export type Progress = (what: string, done: number, total: number) => void;

/** Does one piece of a job's work and saves the result, or returns what an earlier attempt saved under `key`. */
export type Checkpoint = <Result>(key: string, work: () => Promise<Result>) => Promise<Result>;

/** The services and limits that the caller of a question gives to the engine. */
export interface RunContext {
  access: SourceAccess;
  /** The highest cost that the question may have. If it is left out, there is no limit. */
  maxCost?: number;
  /** Saves finished pieces of work, so that another worker can resume the job. Only a job sets it. */
  checkpoint?: Checkpoint;
  onProgress?: Progress;
  /** This function is called for each file whose values are used, so that the provenance can list the file. */
  onFileUsed?(dataset: string, location: string, version: string): void;
}

/** The state that all the readers of one question share. */
export interface ReadContext extends Pick<RunContext, "access" | "checkpoint" | "onFileUsed"> {
  /** Counts a file that fails as missing, with a warning, instead of failing the question. */
  skipFailed?: boolean;
  warn(notice: Notice): void;
  /** This function is called with a number of steps each time that many more have been read. */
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
