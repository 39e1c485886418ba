import { sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Database, Transaction } from "../../db/connect.ts";
import { badInput, quote, TidegateError } from "../errors.ts";

export type NullsAsUndefined<Row> = {
  [Key in keyof Row]: null extends Row[Key] ? NonNullable<Row[Key]> | undefined : Row[Key];
};

/** Returns a row with SQL's nulls replaced by undefined, which is how the engine marks an absent value. */
export const nullsToUndefined = <Row extends object>(row: Row): NullsAsUndefined<Row> =>
  Object.fromEntries(Object.entries(row).map(([key, value]) => [key, value ?? undefined])) as NullsAsUndefined<Row>;

const ROWS_PER_INSERT = 500;

/** Inserts any number of rows, in batches that stay below Postgres's limit on parameters. */
export async function insertAll<Table extends PgTable>(
  tx: Transaction,
  table: Table,
  rows: Table["$inferInsert"][],
): Promise<void> {
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT)
    await tx.insert(table).values(rows.slice(first, first + ROWS_PER_INSERT));
}

/** Runs `read` in a transaction that sees one state of the catalog, even while an entry is being replaced. */
export const readConsistently = <Result>(db: Database, read: (tx: Transaction) => Promise<Result>): Promise<Result> =>
  db.transaction(read, { isolationLevel: "repeatable read", accessMode: "read only" });

export const CHANGE_LOCK = 0x63617461;

/**
 * Runs `write` in a transaction that holds the catalog's lock. Changes therefore happen one at a time, so whatever a
 * change has checked is still true when it writes.
 */
export const changeCatalog = <Result>(db: Database, write: (tx: Transaction) => Promise<Result>): Promise<Result> =>
  db.transaction(async (tx) => {
    await tx.execute(sql`select pg_advisory_xact_lock(${CHANGE_LOCK})`);
    return write(tx);
  });

/** Throws unless `id` is a valid id for a catalog entry. `kind` names the kind of entry in the message. */
export function checkId(id: string, kind: string): void {
  if (/^[\p{L}\d][\p{L}\d._-]{0,99}$/u.test(id)) return;
  throw badInput(
    `${quote(id)} cannot be the id of a ${kind}. Use up to 100 letters, digits, dots, dashes and underscores, as in my-sst.`,
  );
}

export const alreadyExists = (kind: string, id: string): TidegateError =>
  new TidegateError(
    "CONFLICT",
    `There is already a ${kind} ${quote(id)}. Choose another id, or set replace (--replace).`,
  );
