import { setTimeout as sleep } from "node:timers/promises";
import { asCatalogError } from "../../db/errors.ts";
import type { Catalog } from "../catalog/catalog.ts";
import {
  endJob,
  findJob,
  isOver,
  type Job,
  noteRunning,
  REQUEST_PART,
  readJobValue,
  sweepJobs,
} from "../catalog/jobs.ts";
import { QUEUES, type QueueName, touchTask } from "../catalog/queue.ts";
import type { RunContext } from "../engine/reading/context.ts";
import { messageOf, TidegateError } from "../errors.ts";
import { log } from "../log.ts";
import type { Chunks } from "../output/formats.ts";
import type { StoredRequest } from "../requests/jobs/stored-request.ts";
import { openStoredRequest } from "../requests/jobs/stored-request.ts";
import { answer, fileOf } from "../requests/shared/answer.ts";
import type { RequestContext } from "../requests/shared/context.ts";
import { catalogContext } from "../requests/shared/context.ts";
import type { Result } from "../requests/shared/request.ts";
import type { SourceAccess } from "../sources/access.ts";
import { createAccess } from "../sources/access.ts";
import { checkpointFor } from "./checkpoints.ts";
import { sendNotice } from "./notices.ts";

type Stoppable = SourceAccess & { signal: AbortSignal };

interface Task {
  id: string;
  data: { job: string; way?: "webhook" | "email" };
}

const POLL_MS = 500;
const BEAT_MS = 500;
const SWEEP_MS = 1000;

/** A beat that is still waiting is not joined by more, which would take every connection. */
function beating(beat: () => Promise<void>): NodeJS.Timeout {
  let isWaiting = false;
  return setInterval(async () => {
    if (isWaiting) return;
    isWaiting = true;
    await beat().catch(() => {});
    isWaiting = false;
  }, BEAT_MS);
}

/** Answers a job's request, and saves checkpoints from which another worker could resume it. */
async function answerStored(
  catalog: Catalog,
  job: Job,
  stored: StoredRequest,
  run: RunContext,
): Promise<Result & { chunks?: Chunks }> {
  const { kind, args } = openStoredRequest(stored);
  const checkpoint = await checkpointFor(catalog.db, job.id, kind.inputs(args));
  const context: RequestContext = {
    ...catalogContext(catalog, { ...run, checkpoint }),
    openRegionSet: async (id) => stored.regionSets?.get(id) ?? catalog.regionSet(id),
  };
  const result = await answer(kind, args, context);
  return { ...result, chunks: await fileOf(kind, result, args) };
}

/** Throws only where the job should be taken up again. */
async function runJob(catalog: Catalog, job: Job, task: Task, access: Stoppable): Promise<void> {
  const [{ db }, cancel] = [catalog, new AbortController()];
  const stop = (): void => cancel.abort();
  let [progress, isOverElsewhere] = [0, false];
  const note = async (): Promise<void> => {
    isOverElsewhere = !(await noteRunning(db, job.id, progress));
    if (isOverElsewhere) stop();
  };
  await note();
  // Apart, since the job's row is locked while a long result is written, and the task must stay alive meanwhile.
  const timers = [note, () => touchTask(db, task.id)].map(beating);
  access.signal.addEventListener("abort", stop);
  try {
    access.signal.throwIfAborted();
    const stored = await readJobValue<StoredRequest>(db, job.id, REQUEST_PART);
    if (!stored) return;
    const { warnings, provenance, chunks } = await answerStored(catalog, job, stored.value, {
      access: createAccess({ hosts: job.hosts }, access.http.settings, cancel.signal),
      onProgress(_, done, total) {
        // The last hundredth is left for writing the result.
        progress = Math.min(0.99, done / total || 0);
      },
    });
    await endJob(db, job.id, { state: "DONE", warnings, provenance, chunks: chunks?.() });
    log.info({ job: job.id, kind: job.kind }, "job done");
  } catch (error) {
    if (isOverElsewhere) return;
    if (access.signal.aborted || asCatalogError(error) !== error) throw error;
    const isOurs = error instanceof TidegateError;
    log[isOurs ? "warn" : "error"](
      { job: job.id, kind: job.kind, ...(isOurs ? { cause: error.message } : { err: error }) },
      "job failed",
    );
    const told = isOurs
      ? error
      : { code: "INTERNAL_SERVER_ERROR", message: "The worker failed. Its log has the cause." };
    await endJob(db, job.id, { state: "FAILED", error: { code: told.code, message: told.message } });
  } finally {
    timers.forEach(clearInterval);
    access.signal.removeEventListener("abort", stop);
  }
}

/** Returns whether there was a task. */
async function takeTask(catalog: Catalog, queue: QueueName, access: Stoppable): Promise<boolean> {
  const boss = await catalog.queue();
  const [task] = (await boss.fetch(queue)) as Task[];
  if (!task) return false;
  try {
    const job = await findJob(catalog.db, task.data.job);
    if (job && task.data.way) await sendNotice(job, task.data.way, access);
    else if (job && !isOver(job)) await runJob(catalog, job, task, access);
  } catch (error) {
    // A worker that is told to stop hands its job on, and that is no failure of the job's.
    if (!access.signal.aborted) {
      log.warn({ job: task.data.job, queue, cause: messageOf(asCatalogError(error)) }, "task will be tried again");
      await boss.fail(queue, task.id);
      return true;
    }
    await boss.send(queue, task.data, QUEUES[queue]);
  }
  await boss.complete(queue, task.id);
  return true;
}

/** Runs `jobsAtOnce` jobs at a time, until `access.signal` aborts. While the database is away, it waits. */
export async function work(catalog: Catalog, access: Stoppable, jobsAtOnce: number): Promise<void> {
  const { signal } = access;
  const loop = async (step: () => Promise<unknown>, pause: number): Promise<void> => {
    let lastFault = "";
    while (!signal.aborted) {
      let isBusy: unknown;
      try {
        isBusy = await step();
        lastFault = "";
      } catch (error) {
        const cause = messageOf(asCatalogError(error));
        if (cause !== lastFault) log.warn({ cause }, "the queue cannot be reached");
        lastFault = cause;
      }
      if (isBusy !== true) await sleep(pause, undefined, { signal }).catch(() => {});
    }
  };
  if (jobsAtOnce === 0) return;
  await Promise.all([
    ...Array.from({ length: jobsAtOnce }, () => loop(() => takeTask(catalog, "work", access), POLL_MS)),
    loop(() => takeTask(catalog, "notices", access), SWEEP_MS),
    loop(() => sweepJobs(catalog), SWEEP_MS),
  ]);
}
