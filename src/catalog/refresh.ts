import { eq, lte, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { datasets } from "../../db/schema.ts";
import type { DatasetIndex, IndexedFile } from "../engine/datasets/dataset-index.ts";
import { badInput, quote } from "../errors.ts";
import { parseDuration } from "../units/time-text.ts";

export interface FileChanges {
  added: number;
  changed: number;
  removed: number;
}

/** An interval such as 6h, in seconds. */
export function parseInterval(text: string): number {
  const seconds = Math.round(parseDuration(text, "refreshEvery") / 1000);
  if (seconds >= 1 && seconds < 2 ** 31) return seconds;
  throw badInput(`${quote(text)} is not an interval. Write it as 30m, 6h, 1d or 2w.`);
}

export function changesBetween(before: DatasetIndex, after: DatasetIndex): FileChanges {
  const stateOf = ({ version, problem, listedAs }: IndexedFile): string => version ?? problem ?? listedAs ?? "";
  const states = new Map(before.files.map((file) => [file.location, stateOf(file)]));
  const stayed = after.files.filter(({ location }) => states.has(location));
  return {
    added: after.files.length - stayed.length,
    changed: stayed.filter((file) => states.get(file.location) !== stateOf(file)).length,
    removed: before.files.length - stayed.length,
  };
}

/** Notes a refresh that left the index as it was: because nothing had changed, or because of `problem`. */
export async function noteRefresh(db: Database, id: string, problem?: string): Promise<void> {
  await db
    .update(datasets)
    .set(problem ? { refreshProblem: problem } : { refreshProblem: null, refreshedAt: new Date() })
    .where(eq(datasets.id, id));
}

/** The datasets whose turn has come. Each is handed to one caller, however many gateways ask. */
export async function claimDue(db: Database): Promise<string[]> {
  const due = await db
    .update(datasets)
    .set({ refreshDueAt: sql`now() + make_interval(secs => ${datasets.refreshSeconds})` })
    .where(lte(datasets.refreshDueAt, sql`now()`))
    .returning({ id: datasets.id });
  return due.map(({ id }) => id);
}
