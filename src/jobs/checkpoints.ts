import type { Database } from "../../db/connect.ts";
import { datasets, regionSets } from "../../db/schema.ts";
import { readJobValue, saveCheckpoint } from "../catalog/jobs.ts";
import { digestOf } from "../digest.ts";
import type { Checkpoint } from "../engine/reading/context.ts";
import { methodDigest } from "../engine/sums/store.ts";
import type { RequestKind } from "../requests/shared/request.ts";

/** Returns the current revisions of the datasets and region sets with these ids, in sorted order. */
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
 * Returns the function through which a job saves each finished piece of work, and finds it again when the job is
 * resumed. A piece refers to time steps and cells by index, so it is valid only for the method and the catalog
 * revisions that produced it. The revisions are read both before the job opens its inputs and at its first piece, so
 * that a change in between is noticed.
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
  const revisionsBefore = await revisionsOf(db, ids);
  let versionDigest: Promise<string> | undefined;
  let pieceCount = 0;
  return async <Result>(identity: string, work: () => Promise<Result>): Promise<Result> => {
    // A piece's name includes its sequence number, because two pieces may have the same identity.
    const pieceNumber = pieceCount++;
    versionDigest ??= revisionsOf(db, ids).then((revisionsAfter) =>
      digestOf([methodDigest(), revisionsBefore, revisionsAfter]),
    );
    const name = `piece ${await versionDigest} ${pieceNumber} ${identity}`;
    const saved = await readJobValue<Result>(db, job, name);
    if (saved) return saved.value;
    const result = await work();
    await saveCheckpoint(db, job, name, result);
    return result;
  };
}
