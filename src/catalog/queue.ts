import { sql } from "drizzle-orm";
import PgBoss from "pg-boss";
import type { Connection, Database } from "../../db/connect.ts";

const SCHEMA = "tidegate_queue";
const SETUP_LOCK = 0x71756575;

/** A task whose worker has been silent for this long goes to another. */
const SILENCE_SECONDS = 8;

export const QUEUES = {
  work: { retryLimit: 10, retryDelay: 0, expireInSeconds: SILENCE_SECONDS },
  notices: { retryLimit: 6, retryDelay: 5, retryBackoff: true, expireInSeconds: 60 },
};

export type QueueName = keyof typeof QUEUES;

/** pg-boss goes through our own client, and so follows the embedded server wherever it restarts. */
function adapterOver({ client }: Connection): PgBoss.Db {
  return {
    async executeSql(text, values = []) {
      const plain = values.map((value) =>
        value instanceof Date
          ? value.toISOString()
          : value && typeof value === "object" && !Array.isArray(value)
            ? JSON.stringify(value)
            : (value ?? null),
      );
      if (!/^\s*BEGIN;/.test(text)) return { rows: [...(await client.unsafe(text, plain))] };
      await client.begin((tx) => tx.unsafe(text.replace(/^\s*BEGIN;|COMMIT;\s*$/g, "")));
      return { rows: [] };
    },
  };
}

export async function startQueue(connection: Connection): Promise<PgBoss> {
  const boss = new PgBoss({
    db: adapterOver(connection),
    schema: SCHEMA,
    supervise: false,
    schedule: false,
    deleteAfterHours: 1,
    archiveCompletedAfterSeconds: 60,
  });
  // Every call reports its own failure.
  boss.on("error", () => {});
  // Processes that start together take turns.
  await connection.client.begin(async (turn) => {
    await turn`select pg_advisory_xact_lock(${SETUP_LOCK})`;
    await boss.start();
    for (const [name, options] of Object.entries(QUEUES))
      if (!(await boss.getQueue(name))) await boss.createQueue(name, { name, ...options });
  });
  return boss;
}

/** Tells pg-boss that a task's worker lives. This version of it has no call for that. */
export async function touchTask(db: Database, id: string): Promise<void> {
  await db.execute(
    sql`update ${sql.identifier(SCHEMA)}.job set started_on = now() where name = 'work' and id = ${id} and state = 'active'`,
  );
}

/** The jobs that have a task which may still run. */
export const JOBS_WITH_TASKS = sql`select (data->>'job')::uuid from ${sql.identifier(SCHEMA)}.job where name = 'work' and state < 'completed'`;
