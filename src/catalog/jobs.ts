import { randomUUID } from "node:crypto";
import { deserialize, serialize } from "node:v8";
import { and, count, desc, eq, getTableColumns, inArray, isNull, lt, notLike, or, type SQL, sql } from "drizzle-orm";
import type { Database, Transaction } from "../../db/connect.ts";
import type { JobState } from "../../db/schema.ts";
import { jobParts, jobs } from "../../db/schema.ts";
import { badInput, quote, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { Catalog } from "./catalog.ts";
import { type Defined, defined } from "./rows.ts";

export type Job = Defined<typeof jobs.$inferSelect>;

export const JOB_STATES: JobState[] = ["QUEUED", "RUNNING", "DONE", "FAILED", "CANCELLED"];
const UNFINISHED: JobState[] = ["QUEUED", "RUNNING"];
/** The name under which a job's request is stored. Released catalogs hold it, so it cannot change. */
export const REQUEST_PART = "order";
const PART_BYTES = 2 ** 20;

export const isOver = ({ state }: Job): boolean => !UNFINISHED.includes(state);

const isUnfinished = (id: string): SQL | undefined => and(eq(jobs.id, id), inArray(jobs.state, UNFINISHED));
const isKept = or(isNull(jobs.expiresAt), sql`${jobs.expiresAt} > now()`);

export async function findJob(db: Database, id: string): Promise<Job | undefined> {
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(id)) return undefined;
  return (
    await db
      .select(getTableColumns(jobs))
      .from(jobs)
      .where(and(eq(jobs.id, id), isKept))
  ).map(defined)[0];
}

export async function requireJob(db: Database, id: string): Promise<Job> {
  const job = await findJob(db, id);
  if (job) return job;
  throw new TidegateError("NOT_FOUND", `There is no job ${quote(id)}. It may have expired.`);
}

export const listJobs = async (db: Database): Promise<Job[]> =>
  (await db.select().from(jobs).where(isKept).orderBy(desc(jobs.submittedAt)).limit(500)).map(defined);

/** Returns how many bytes there were. */
async function writeParts(
  tx: Transaction,
  jobId: string,
  name: string,
  chunks: Iterable<string | Uint8Array>,
): Promise<number> {
  let [position, bytes, waiting] = [0, 0, Buffer.alloc(0)];
  const write = async (least: number): Promise<void> => {
    for (; waiting.length >= least; waiting = waiting.subarray(PART_BYTES))
      await tx
        .insert(jobParts)
        .values({ jobId, name, position: position++, data: waiting.subarray(0, PART_BYTES) })
        .onConflictDoNothing();
  };
  for (const chunk of chunks) {
    bytes += Buffer.byteLength(chunk);
    waiting = Buffer.concat([waiting, Buffer.from(chunk)]);
    await write(PART_BYTES);
  }
  await write(1);
  return bytes;
}

export async function* readParts(db: Database, jobId: string, name: string): AsyncGenerator<Buffer> {
  for (let position = 0; ; position++) {
    const [part] = await db
      .select({ data: jobParts.data })
      .from(jobParts)
      .where(and(eq(jobParts.jobId, jobId), eq(jobParts.name, name), eq(jobParts.position, position)));
    if (!part) return;
    yield part.data;
  }
}

/** A job's order or one of its finished pieces, wrapped so that a missing one can be told. */
export async function readJobValue<Value>(
  db: Database,
  jobId: string,
  name: string,
): Promise<{ value: Value } | undefined> {
  const parts: Buffer[] = [];
  for await (const part of readParts(db, jobId, name)) parts.push(part);
  return parts.length > 0 ? { value: deserialize(Buffer.concat(parts)) } : undefined;
}

/** Two workers may come to hold one job. The first to write a piece wins, and none writes once the job is over. */
export async function saveCheckpoint(db: Database, jobId: string, name: string, value: unknown): Promise<void> {
  await db.transaction(async (tx) => {
    if ((await tx.select({ id: jobs.id }).from(jobs).where(isUnfinished(jobId)).for("update")).length === 0) return;
    const [{ parts }] = await tx
      .select({ parts: count() })
      .from(jobParts)
      .where(and(eq(jobParts.jobId, jobId), eq(jobParts.name, name)));
    if (parts === 0) await writeParts(tx, jobId, name, [serialize(value)]);
  });
}

export async function addJob(
  catalog: Catalog,
  { request, ...row }: Pick<Job, "kind" | "format" | "notify" | "hosts"> & { request: unknown },
): Promise<Job> {
  const { QUEUES } = await import("./queue.ts");
  const [id, boss] = [randomUUID(), await catalog.queue()];
  const [{ waiting }] = await catalog.db.select({ waiting: count() }).from(jobs).where(inArray(jobs.state, UNFINISHED));
  enforceLimit("unfinishedJobs", waiting + 1, "The number of jobs that wait or run", "Try again when some have ended.");
  await catalog.db.transaction(async (tx) => {
    await tx.insert(jobs).values({ ...row, id });
    await writeParts(tx, id, REQUEST_PART, [serialize(request)]);
  });
  // Should this process die just here, the job fails in time for want of a task.
  await boss.send("work", { job: id }, QUEUES.work);
  return requireJob(catalog.db, id);
}

/** False where the job is over, as after a cancel. */
export async function noteRunning(db: Database, id: string, progress: number): Promise<boolean> {
  const changes = { state: "RUNNING" as const, progress: sql`greatest(${jobs.progress}, ${progress})` };
  return (await db.update(jobs).set(changes).where(isUnfinished(id)).returning({ id: jobs.id })).length > 0;
}

export function keptDays(): number {
  const days = Number(process.env.TIDEGATE_JOB_DAYS?.trim() || 7);
  if (days > 0 && days <= 36_500) return days;
  throw badInput(`TIDEGATE_JOB_DAYS is "${process.env.TIDEGATE_JOB_DAYS}". Give a number of days above 0.`);
}

type Ending = Partial<Pick<Job, "error" | "warnings" | "provenance">> & {
  state: JobState;
  chunks?: Iterable<string | Uint8Array>;
};

/** The result appears together with the state. A job that is already over stays as it is. */
export async function endJob(db: Database, id: string, { chunks, ...ending }: Ending): Promise<void> {
  await db.transaction(async (tx) => {
    if ((await tx.select({ id: jobs.id }).from(jobs).where(isUnfinished(id)).for("update")).length === 0) return;
    const bytes = chunks && (await writeParts(tx, id, "result", chunks));
    await tx.delete(jobParts).where(and(eq(jobParts.jobId, id), notLike(jobParts.name, "result")));
    const times = { finishedAt: sql`now()`, expiresAt: sql`now() + make_interval(secs => ${keptDays() * 86_400})` };
    await tx
      .update(jobs)
      .set({ ...ending, ...times, bytes, progress: ending.state === "DONE" ? 1 : undefined })
      .where(eq(jobs.id, id));
  });
}

export async function cancelJob(db: Database, id: string): Promise<Job> {
  await endJob(db, (await requireJob(db, id)).id, { state: "CANCELLED" });
  return requireJob(db, id);
}

/** Removes what has expired, fails what no worker will take up again, and queues the notices that are due. */
export async function sweepJobs(catalog: Catalog): Promise<void> {
  const [{ JOBS_WITH_TASKS, QUEUES }, boss, { db }] = [await import("./queue.ts"), await catalog.queue(), catalog];
  await boss.maintain();
  await db.delete(jobs).where(lt(jobs.expiresAt, sql`now()`));
  const isStranded = and(
    inArray(jobs.state, UNFINISHED),
    lt(jobs.submittedAt, sql`now() - interval '1 minute'`),
    sql`${jobs.id} not in (${JOBS_WITH_TASKS})`,
  );
  const error = {
    code: "SOURCE_FAILED",
    message: "Its workers stopped again and again. They may have run out of memory: ask for less at once.",
  };
  for (const { id } of await db.select({ id: jobs.id }).from(jobs).where(isStranded))
    await endJob(db, id, { state: "FAILED", error });
  const isDue = and(sql`${jobs.notify} is not null`, sql`${jobs.finishedAt} is not null`, eq(jobs.isNotified, false));
  for (const { id, notify } of await db.select({ id: jobs.id, notify: jobs.notify }).from(jobs).where(isDue)) {
    // A task's id follows from its job's, so that workers which sweep together send it once.
    for (const [i, way] of (["webhook", "email"] as const).entries())
      if (notify?.[way]) await boss.send("notices", { job: id, way }, { ...QUEUES.notices, id: `${i}${id.slice(1)}` });
    await db.update(jobs).set({ isNotified: true }).where(eq(jobs.id, id));
  }
}

export const countJobs = (db: Database): Promise<{ state: JobState; jobs: number }[]> =>
  db.select({ state: jobs.state, jobs: count() }).from(jobs).where(isKept).groupBy(jobs.state);
