import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { getTableColumns, getTableName } from "drizzle-orm";
import type postgres from "postgres";
import { badInput, messageOf, systemCode, TidegateError } from "../src/errors.ts";
import {
  datasets,
  files,
  grids,
  holdings,
  observations,
  regionSets,
  regions,
  submissions,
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
const TABLES = [
  regionSets,
  regions,
  datasets,
  variables,
  grids,
  files,
  holdings,
  tableValues,
  observations,
  terms,
  submissions,
].map((table) => ({
  table: getTableName(table),
  columns: Object.values(getTableColumns(table)).map(({ name }) => name as string),
}));

const target = ({ table, columns }: (typeof TABLES)[0]): string =>
  `tidegate."${table}" (${columns.map((name) => `"${name}"`).join(", ")})`;

/** Hands `write` the backup of one moment. */
export async function exportCatalog(
  client: postgres.Sql,
  write: (chunks: AsyncIterable<string | Buffer>) => Promise<void>,
): Promise<void> {
  await client.begin("isolation level repeatable read read only", async (tx) => {
    // Whatever the server's own settings, dates and doubles must read back exactly.
    await tx`set local datestyle = 'ISO'`;
    await tx`set local extra_float_digits = 3`;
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

/** Only a line feed ends a row. Readline may also cut at Unicode's separators, which COPY leaves as they are. */
async function* linesOf(input: Readable): AsyncGenerator<string> {
  let begun = "";
  try {
    for await (const text of input.setEncoding("utf8") as AsyncIterable<string>) {
      const lines = text.split("\n");
      lines[0] = begun + lines[0];
      begun = lines.pop() as string;
      yield* lines;
    }
  } catch (error) {
    if (systemCode(error)?.startsWith("E"))
      throw badInput(`it cannot be read (${systemCode(error)}). Name a file that export wrote.`);
    throw damaged(messageOf(error));
  }
}

/** It is read whole, so that its checksum has been checked before Postgres sees a row. */
async function readBackup(input: Readable): Promise<((typeof TABLES)[0] & { rows: string[] })[]> {
  const lines = linesOf(input);
  const next = async (): Promise<string> => {
    const { value, done } = await lines.next();
    if (done) throw damaged("it ends early");
    return value;
  };
  const { tidegate: format } = parsed(await next());
  if (typeof format !== "number") throw damaged("it has no header");
  if (format > FORMAT)
    throw new TidegateError("CONFLICT", "A later release of Tidegate wrote this backup. Install that release.");
  const tables = [];
  for (let heading = await next(); heading !== END; heading = await next()) {
    const rows: string[] = [];
    for (let row = await next(); row !== END_OF_TABLE; row = await next()) rows.push(`${row}\n`);
    tables.push({ heading, rows });
  }
  if (!(await lines.next()).done) throw damaged("it goes on after its end");
  return tables.map(({ heading, rows }) => ({ ...tableIn(heading), rows }));
}

/** All of it or none, under the `lock` that every change to the catalog takes. */
export async function importCatalog(
  client: postgres.Sql,
  input: Readable,
  replace: boolean,
  lock: number,
): Promise<void> {
  const tables = await readBackup(input);
  try {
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
      for (const table of tables)
        await pipeline(Readable.from(table.rows), await tx.unsafe(`copy ${target(table)} from stdin`).writable());
    });
  } catch (error) {
    // Postgres's classes of bad data and broken constraints.
    throw /^2[23]/.test(systemCode(error) ?? "") ? damaged(messageOf(error)) : error;
  }
}
