import { eq, lte, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { datasets } from "../../db/schema.ts";
import type { DatasetIndex, IndexedFile } from "../engine/dataset-index.ts";
import { badInput, quote } from "../errors.ts";

export interface FileChanges {
  added: number;
  changed: number;
  removed: number;
}

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** An interval such as 6h, in seconds. */
export function parseInterval(text: string): number {
  const [, count, unit = ""] =
    /^\s*(\d{1,6}(?:\.\d+)?)\s*(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?|w(?:eeks?)?)\s*$/.exec(
      text,
    ) ?? [];
  const seconds = Math.round(Number(count) * SECONDS[unit[0]]);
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
