import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import type { Database, Transaction } from "../../db/connect.ts";
import { computed } from "../../db/schema.ts";
import type { StoreBackend } from "../engine/sums/store.ts";

// Replies stay small, so that reading a large result does not hold up other requests.
const KEYS_AT_ONCE = 500;
// What a row costs beside its data.
const ROW_BYTES = 200;

const among = (keys: string[]): SQL =>
  sql`${computed.key} in (select jsonb_array_elements_text(${JSON.stringify(keys)}::text::jsonb))`;

/** Weights and partial sums in Postgres. Those used longest ago make room. */
export class PostgresStoreBackend implements StoreBackend {
  readonly #db: Database;
  readonly #mostBytes: number;
  /** Written since the size was last checked. */
  #unchecked = Infinity;

  constructor(db: Database, mostBytes: number) {
    this.#db = db;
    this.#mostBytes = mostBytes;
  }

  async get(keys: string[]): Promise<Map<string, Uint8Array>> {
    const found = new Map<string, Uint8Array>();
    for (let first = 0; first < keys.length; first += KEYS_AT_ONCE) {
      const wanted = among(keys.slice(first, first + KEYS_AT_ONCE));
      const isOld = lt(computed.usedAt, sql`now() - interval '1 hour'`);
      const rows = await this.#db
        .select({ key: computed.key, data: computed.data, isOld })
        .from(computed)
        .where(wanted);
      for (const { key, data } of rows) found.set(key, data);
      if (rows.some((row) => row.isOld))
        await this.#db
          .update(computed)
          .set({ usedAt: sql`now()` })
          .where(and(wanted, isOld))
          .catch(() => {});
    }
    return found;
  }

  /** An answer does not depend on its being kept, so a write that fails is passed over. */
  async put(datasetId: string, entries: Map<string, Uint8Array>): Promise<void> {
    let start = 1;
    // In one order, lest two writers wait for each other.
    const keys = [...entries.keys()].sort();
    const parts = keys.map((key) => entries.get(key) as Uint8Array);
    const rows = keys.map((key, i) => {
      start += parts[i].length;
      return { key, start: start - parts[i].length, size: parts[i].length };
    });
    this.#unchecked += start + ROW_BYTES * keys.length;
    try {
      // One list and one run of bytes, since a statement with a parameter for each of thousands of rows is slow to build.
      await this.#db.execute(sql`
        insert into ${computed} (key, dataset_id, data, bytes)
        select key, ${datasetId}, substring(${Buffer.concat(parts)}::bytea from start for size), size + ${ROW_BYTES}::int
        from jsonb_to_recordset(${JSON.stringify(rows)}::text::jsonb) as entry(key text, start int, size int)
        on conflict (key) do update set data = excluded.data, bytes = excluded.bytes, used_at = now()`);
      if (this.#unchecked > this.#mostBytes / 50) await this.#makeRoom();
    } catch {}
  }

  async #makeRoom(): Promise<void> {
    this.#unchecked = 0;
    await this.#db.execute(sql`
      delete from ${computed} where key in (
        select key from (select key, sum(bytes) over (order by used_at desc, key) as held from ${computed}) newer
        where held > ${Math.floor(0.98 * this.#mostBytes)}::bigint)`);
  }
}

export async function dropComputed(tx: Transaction, datasetId: string): Promise<void> {
  await tx.delete(computed).where(eq(computed.datasetId, datasetId));
}
