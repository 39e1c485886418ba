import { readMigrationFiles } from "drizzle-orm/migrator";
import { drizzle, type PostgresJsDatabase } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import postgres from "postgres";
import { TidegateError } from "../src/errors.ts";
import { packagePath } from "../src/package-root.ts";
import { EmbeddedServer } from "./embedded.ts";
import { asCatalogError } from "./errors.ts";

export type Database = PostgresJsDatabase;
export type Transaction = Parameters<Parameters<Database["transaction"]>[0]>[0];

export interface Connection {
  db: Database;
  client: postgres.Sql;
  close(): Promise<void>;
}

const MIGRATION_LOCK = 0x67617465;
const MIGRATIONS = {
  migrationsFolder: packagePath("db", "migrations"),
  migrationsSchema: "tidegate",
  migrationsTable: "migrations",
};

async function countAppliedMigrations(sql: postgres.Sql): Promise<number> {
  const [{ found }] = await sql<{ found: string | null }[]>`select to_regclass('tidegate.migrations')::text as found`;
  return found ? Number((await sql`select count(*) from tidegate.migrations`)[0].count) : 0;
}

/** Checks that Tidegate can use the database, and applies the migrations that it lacks. */
async function upgradeSchema(sql: postgres.Sql, db: Database): Promise<void> {
  const [{ server_encoding: encoding }] = await sql`show server_encoding`;
  if (encoding !== "UTF8")
    throw new TidegateError(
      "BAD_INPUT",
      `The database of DATABASE_URL has the encoding ${encoding}. Create one with ENCODING 'UTF8'.`,
    );
  const available = readMigrationFiles(MIGRATIONS).length;
  const applied = await countAppliedMigrations(sql);
  if (applied > available)
    throw new TidegateError("CONFLICT", "A later release of Tidegate has upgraded this catalog. Install that release.");
  if (applied === available) return;
  // Processes that start together wait for this lock in order, and all but the first find nothing left to migrate.
  await sql.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
    await migrate(db, MIGRATIONS);
  });
}

function createClient(url: string): postgres.Sql {
  try {
    if (/^postgres(ql)?:\/\//.test(url)) return postgres(url, { onnotice: false, connect_timeout: 10 });
  } catch {
    // The driver's error is dropped, because its message would show the password.
  }
  throw new TidegateError("BAD_INPUT", "DATABASE_URL is not of the form postgres://user:password@host:5432/database.");
}

/**
 * Connects to the Postgres server at `url`, and brings the catalog's tables up to date. Without a `url`, it uses the
 * embedded server in the folder that `home` returns.
 */
export async function connect(home: () => string, url: string | undefined): Promise<Connection> {
  const server = url === undefined ? await EmbeddedServer.join(home()) : undefined;
  const sql = server ? postgres(server.options) : createClient(url as string);
  const close = async (): Promise<void> => {
    await sql.end({ timeout: 5 });
    await server?.leave();
  };
  const db = drizzle(sql);
  try {
    await upgradeSchema(sql, db);
  } catch (error) {
    await close();
    throw asCatalogError(error);
  }
  return { db, client: sql, close };
}
