import { setTimeout as sleep } from "node:timers/promises";
import { asCatalogError } from "../../db/errors.ts";
import type { Catalog } from "../catalog/catalog.ts";
import {
  endJob,
  findJob,
  isOver,
  type Job,
  markRunning,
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
import { sendNotification } from "./notifications.ts";

type StoppableAccess = SourceAccess & { signal: AbortSignal };

/** An entry in a queue, which tells a worker to run a job or to announce that a job has ended. */
interface Task {
  id: string;
  /** `job` is the job's id. A task that announces the end also has `way`, the channel to send the notification by. */
  data: { job: string; way?: "webhook" | "email" };
}

const POLL_MS = 500;
const HEARTBEAT_MS = 500;
const SWEEP_MS = 1000;

/**
 * Calls `beat` at regular intervals. A beat is skipped while the previous one is still waiting, because waiting beats
 * would otherwise use up the database connections.
 */
function startHeartbeat(beat: () => Promise<void>): NodeJS.Timeout {
  let isWaiting = false;
  return setInterval(async () => {
    if (isWaiting) return;
    isWaiting = true;
    await beat().catch(() => {});
    isWaiting = false;
  }, HEARTBEAT_MS);
}

/** Answers a job's request, and saves checkpoints from which another worker could resume it. */
async function answerStoredRequest(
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

/**
 * Runs a job and stores its result or its error. Throws only if the job should be tried again, because the worker is
 * stopping or the database failed.
 */
async function runJob(catalog: Catalog, job: Job, task: Task, access: StoppableAccess): Promise<void> {
  const { db } = catalog;
  const cancel = new AbortController();
  const stop = (): void => cancel.abort();
  let progress = 0;
  // This becomes true when the job is cancelled, or when another worker finishes it.
  let isOverElsewhere = false;
  const reportProgress = async (): Promise<void> => {
    isOverElsewhere = !(await markRunning(db, job.id, progress));
    if (isOverElsewhere) stop();
  };
  await reportProgress();
  // The two heartbeats are separate, because the job's row is locked while a long result is written, and the queue's
  // task must stay alive during that time.
  const timers = [reportProgress, () => touchTask(db, task.id)].map(startHeartbeat);
  access.signal.addEventListener("abort", stop);
  try {
    access.signal.throwIfAborted();
    const stored = await readJobValue<StoredRequest>(db, job.id, REQUEST_PART);
    if (!stored) return;
    const { warnings, provenance, chunks } = await answerStoredRequest(catalog, job, stored.value, {
      access: createAccess({ hosts: job.hosts }, access.http.settings, cancel.signal),
      onProgress(_, done, total) {
        // The last 1 % of the progress is reserved for writing the result.
        progress = Math.min(0.99, done / total || 0);
      },
    });
    await endJob(db, job.id, { state: "DONE", warnings, provenance, chunks: chunks?.() });
    log.info({ job: job.id, kind: job.kind }, "job done");
  } catch (error) {
    if (isOverElsewhere) return;
    const isDatabaseFailure = asCatalogError(error) !== error;
    if (access.signal.aborted || isDatabaseFailure) throw error;
    const isExpected = error instanceof TidegateError;
    if (isExpected) log.warn({ job: job.id, kind: job.kind, cause: error.message }, "job failed");
    else log.error({ job: job.id, kind: job.kind, err: error }, "job failed");
    const failure = isExpected
      ? error
      : { code: "INTERNAL_SERVER_ERROR", message: "The worker failed. Its log has the cause." };
    await endJob(db, job.id, { state: "FAILED", error: { code: failure.code, message: failure.message } });
  } finally {
    timers.forEach(clearInterval);
    access.signal.removeEventListener("abort", stop);
  }
}

/** Takes one task from a queue and runs it. Returns false if the queue was empty. */
async function runNextTask(catalog: Catalog, queue: QueueName, access: StoppableAccess): Promise<boolean> {
  const boss = await catalog.queue();
  const [task] = (await boss.fetch(queue)) as Task[];
  if (!task) return false;
  try {
    const job = await findJob(catalog.db, task.data.job);
    if (job && task.data.way) await sendNotification(job, task.data.way, access);
    else if (job && !isOver(job)) await runJob(catalog, job, task, access);
  } catch (error) {
    if (!access.signal.aborted) {
      log.warn({ job: task.data.job, queue, cause: messageOf(asCatalogError(error)) }, "task will be tried again");
      await boss.fail(queue, task.id);
      return true;
    }
    // A worker that is stopping queues its job again as a new task, so that the stop does not count as a failed
    // attempt.
    await boss.send(queue, task.data, QUEUES[queue]);
  }
  await boss.complete(queue, task.id);
  return true;
}

/** Runs up to `jobsAtOnce` jobs at a time, until `access.signal` aborts. It waits while the database is unreachable. */
export async function runWorker(catalog: Catalog, access: StoppableAccess, jobsAtOnce: number): Promise<void> {
  const { signal } = access;
  // Repeats `action`, pausing unless it returns true. An error that keeps recurring is logged only once.
  const poll = async (action: () => Promise<unknown>, pauseMs: number): Promise<void> => {
    let lastCause = "";
    while (!signal.aborted) {
      let isBusy: unknown;
      try {
        isBusy = await action();
        lastCause = "";
      } catch (error) {
        const cause = messageOf(asCatalogError(error));
        if (cause !== lastCause) log.warn({ cause }, "the queue cannot be reached");
        lastCause = cause;
      }
      if (isBusy !== true) await sleep(pauseMs, undefined, { signal }).catch(() => {});
    }
  };
  if (jobsAtOnce === 0) return;
  await Promise.all([
    ...Array.from({ length: jobsAtOnce }, () => poll(() => runNextTask(catalog, "work", access), POLL_MS)),
    poll(() => runNextTask(catalog, "notices", access), SWEEP_MS),
    poll(() => sweepJobs(catalog), SWEEP_MS),
  ]);
}
