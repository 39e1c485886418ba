import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { getTableColumns, getTableName } from "drizzle-orm";
import type postgres from "postgres";
import { badInput, messageOf, TidegateError } from "../src/errors.ts";
import {
  datasets,
  files,
  grids,
  holdings,
  observations,
  regionSets,
  regions,
  tableValues,
  terms,
  variables,
} from "./schema.ts";

// A backup is lines of text: a header; then for each table a line that names it and its columns, its rows
// as COPY writes them, and an end mark; then a last line. Columns are named, so that later ones may be added.
const FORMAT = 1;
const END_OF_TABLE = "\\.";
const END = '{"end":true}';

/** All that users have stored, each after what it refers to. Jobs and stored sums are not among it. */
const TABLES = [regionSets, regions, datasets, variables, grids, files, holdings, tableValues, observations, terms].map(
  (table) => ({
    table: getTableName(table),
    columns: Object.values(getTableColumns(table)).map(({ name }) => name as string),
  }),
);

const target = ({ table, columns }: (typeof TABLES)[0]): string =>
  `tidegate."${table}" (${columns.map((name) => `"${name}"`).join(", ")})`;

/** Hands `write` the backup of one moment. */
export async function exportCatalog(
  client: postgres.Sql,
  write: (chunks: AsyncIterable<string | Buffer>) => Promise<void>,
): Promise<void> {
  await client.begin("isolation level repeatable read read only", async (tx) => {
    await tx`set local datestyle = 'ISO'`;
    async function* chunks(): AsyncGenerator<string | Buffer> {
      yield `${JSON.stringify({ tidegate: FORMAT })}\n`;
      for (const table of TABLES) {
        yield `${JSON.stringify(table)}\n`;
        yield* await tx.unsafe(`copy ${target(table)} to stdout`).readable();
        yield `${END_OF_TABLE}\n`;
      }
      yield `${END}\n`;
    }
    await write(chunks());
  });
}

const damaged = (why: string): TidegateError =>
  badInput(`it is not a whole backup of Tidegate (${why}). Nothing was changed.`);

function parsed(line: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(line));
  } catch {
    throw damaged("a heading is unreadable");
  }
}

function tableIn(line: string): (typeof TABLES)[0] {
  const { table, columns } = parsed(line);
  const known = TABLES.find((other) => other.table === table);
  if (known && Array.isArray(columns) && columns.every((name) => known.columns.includes(name)))
    return { table: known.table, columns };
  throw new TidegateError("CONFLICT", "A later release of Tidegate wrote this backup. Install that release.");
}

/** All of it or none, under the `lock` that every change to the catalog takes. */
export async function importCatalog(
  client: postgres.Sql,
  input: Readable,
  replace: boolean,
  lock: number,
): Promise<void> {
  const lines = createInterface({ input, crlfDelay: Infinity })[Symbol.asyncIterator]();
  const next = async (): Promise<string> => {
    const { value, done } = await lines.next().catch((error: unknown) => Promise.reject(damaged(messageOf(error))));
    if (done) throw damaged("it ends early");
    return value;
  };
  const { tidegate: format } = parsed(await next());
  if (typeof format !== "number") throw damaged("it has no header");
  if (format > FORMAT)
    throw new TidegateError("CONFLICT", "A later release of Tidegate wrote this backup. Install that release.");
  await client.begin(async (tx) => {
    await tx`select pg_advisory_xact_lock(${lock})`;
    for (const { table } of TABLES.toReversed()) {
      const { count } = await tx.unsafe(`delete from tidegate."${table}"`);
      if (count > 0 && !replace)
        throw new TidegateError(
          "CONFLICT",
          "The catalog is not empty. Import into a new home, or give --replace to lose what is here.",
        );
    }
    for (let heading = await next(); heading !== END; heading = await next()) {
      // A table is read whole first, since a COPY that is cut off cannot be rolled back cleanly.
      const [table, rows] = [tableIn(heading), [] as string[]];
      for (let row = await next(); row !== END_OF_TABLE; row = await next()) rows.push(`${row}\n`);
      await pipeline(Readable.from(rows), await tx.unsafe(`copy ${target(table)} from stdin`).writable());
    }
    // The checksum comes after the last line.
    await lines.next().catch((error: unknown) => Promise.reject(damaged(messageOf(error))));
  });
}
