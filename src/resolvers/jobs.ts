import type { Job } from "../catalog/jobs.ts";
import { badInput } from "../errors.ts";
import { followJob } from "../requests/jobs/follow.ts";
import type { Context } from "./context.ts";

const LONGEST_WAIT_SECONDS = 300;

/** Returns a job once it is over or `seconds` have passed, or undefined if there is no such job. */
export async function awaitJob(id: string, seconds: number, { catalog, access }: Context): Promise<Job | undefined> {
  if (!(seconds >= 0 && seconds <= LONGEST_WAIT_SECONDS))
    throw badInput(
      `waitSeconds is ${seconds}. Give 0 to ${LONGEST_WAIT_SECONDS}, and ask again if the job has not ended.`,
    );
  let latest: Job | undefined;
  for await (const job of followJob(catalog.db, id, access.signal, seconds)) latest = job;
  return latest;
}
