import { sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Database, Transaction } from "../../db/connect.ts";
import { badInput, quote, TidegateError } from "../errors.ts";

export type Defined<Row> = { [Key in keyof Row]: null extends Row[Key] ? NonNullable<Row[Key]> | undefined : Row[Key] };

/** SQL's nulls as undefined, which is how the engine says "none". */
export const defined = <Row extends object>(row: Row): Defined<Row> =>
  Object.fromEntries(Object.entries(row).map(([key, value]) => [key, value ?? undefined])) as Defined<Row>;

const ROWS_AT_ONCE = 500;

export async function insertAll<Table extends PgTable>(
  tx: Transaction,
  table: Table,
  rows: Table["$inferInsert"][],
): Promise<void> {
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE)
    await tx.insert(table).values(rows.slice(first, first + ROWS_AT_ONCE));
}

/** Reads that see one state of the catalog, even while an entry is being replaced. */
export const snapshot = <Result>(db: Database, read: (tx: Transaction) => Promise<Result>): Promise<Result> =>
  db.transaction(read, { isolationLevel: "repeatable read", accessMode: "read only" });

export const CHANGE_LOCK = 0x63617461;

/** Changes are all or nothing, and take turns, so that what one has checked still holds when it writes. */
export const change = <Result>(db: Database, write: (tx: Transaction) => Promise<Result>): Promise<Result> =>
  db.transaction(async (tx) => {
    await tx.execute(sql`select pg_advisory_xact_lock(${CHANGE_LOCK})`);
    return write(tx);
  });

export function checkId(id: string, kind: string): void {
  if (/^[\p{L}\d][\p{L}\d._-]{0,99}$/u.test(id)) return;
  throw badInput(
    `${quote(id)} cannot be the id of a ${kind}. Use up to 100 letters, digits, dots, dashes and underscores, as in my-sst.`,
  );
}

export const taken = (kind: string, id: string): TidegateError =>
  new TidegateError(
    "CONFLICT",
    `There is already a ${kind} ${quote(id)}. Choose another id, or set replace (--replace).`,
  );
