import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "../../../db/connect.ts";
import type { Job } from "../../catalog/jobs.ts";
import { findJob, isOver } from "../../catalog/jobs.ts";
import type { Format } from "../../output/formats.ts";
import { FORMATS } from "../../output/formats.ts";

const POLL_MS = 200;

/** Yields a job each time that its state or progress has changed, until it is over or `seconds` have passed. */
export async function* followJob(
  db: Database,
  id: string,
  signal: AbortSignal | undefined,
  seconds = Infinity,
): AsyncGenerator<Job> {
  const deadline = Date.now() + 1000 * seconds;
  let previous: Job | undefined;
  for (;;) {
    const job = await findJob(db, id);
    if (!job) return;
    if (job.state !== previous?.state || job.progress !== previous.progress) yield job;
    if (isOver(job) || Date.now() >= deadline) return;
    previous = job;
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** Returns the path at which a gateway serves a job's result, or undefined if the job has none. */
export const resultPath = ({ id, state, format }: Job): string | undefined =>
  state === "DONE" && format ? `/jobs/${id}/result.${FORMATS[format as Format].ending}` : undefined;
