import type { Database } from "../../db/connect.ts";
import { datasets, regionSets } from "../../db/schema.ts";
import { readJobValue, saveCheckpoint } from "../catalog/jobs.ts";
import { digestOf } from "../digest.ts";
import type { Checkpoint } from "../engine/reading/context.ts";
import { methodDigest } from "../engine/sums/store.ts";
import type { RequestKind } from "../requests/shared/request.ts";

async function revisionsOf(db: Database, ids: Set<string>): Promise<string[]> {
  const rows = await Promise.all(
    [datasets, regionSets].map((table) => db.select({ id: table.id, revision: table.revision }).from(table)),
  );
  return rows
    .flat()
    .filter(({ id }) => ids.has(id))
    .map(({ revision }) => revision)
    .sort();
}

/**
 * A piece counts steps and cells by position, so it holds only for the release and the revisions that it came from.
 * These are noted before the job opens them and again at its first piece, lest a change slip in between.
 */
export async function checkpointFor(
  db: Database,
  job: string,
  inputs: ReturnType<RequestKind["inputs"]>,
): Promise<Checkpoint> {
  const ids = new Set([
    ...inputs.variables.map((id) => id.split("/")[0]),
    ...(inputs.regions ?? []).flatMap(({ set }) => set ?? []),
  ]);
  const before = await revisionsOf(db, ids);
  let basis: Promise<string> | undefined;
  let turns = 0;
  return async <Result>(identity: string, work: () => Promise<Result>): Promise<Result> => {
    // Pieces are named by their turn as well, since two may look alike.
    const turn = turns++;
    basis ??= revisionsOf(db, ids).then((after) => digestOf([methodDigest(), before, after]));
    const name = `piece ${await basis} ${turn} ${identity}`;
    const kept = await readJobValue<Result>(db, job, name);
    if (kept) return kept.value;
    const result = await work();
    await saveCheckpoint(db, job, name, result);
    return result;
  };
}
