import { and, count, desc, gt, gte, inArray, isNull, lte, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { datasets } from "../../db/schema.ts";
import { askedSpan } from "../engine/time/periods.ts";
import { badInput, quote } from "../errors.ts";
import { parseBox } from "../geometry/normalize.ts";
import { enforceLimit } from "../limits.ts";
import { calendarNamed, STANDARD } from "../units/calendar.ts";
import { type DatasetEntry, ENTRY_COLUMNS } from "./datasets.ts";
import { timeKey } from "./extent.ts";
import { defined } from "./rows.ts";
import { variablesMeaning } from "./vocabulary.ts";

export interface DatasetSearch {
  search?: string;
  bbox?: number[];
  from?: string;
  to?: string;
  first?: number;
  after?: string;
}

export interface DatasetPage {
  nodes: DatasetEntry[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor?: string };
}

function inBox(bbox: number[]): SQL | undefined {
  const meets = parseBox(bbox).flatMap(([west, south, east, north]) =>
    [0, 360].map((turn) =>
      and(
        lte(datasets.west, east + turn),
        gte(datasets.east, west + turn),
        lte(datasets.south, north),
        gte(datasets.north, south),
      ),
    ),
  );
  return or(isNull(datasets.west), ...meets);
}

function inTime(from: string | undefined, to: string | undefined): SQL | undefined {
  // A date such as 30 February can only be meant for a model's calendar.
  const calendar = [from, to].some((text) => /-02-30/.test(text ?? "")) ? calendarNamed("360_day") : STANDARD;
  const { start, end } = askedSpan(from, to, calendar);
  const reaches = and(
    Number.isFinite(start) ? gte(datasets.endKey, timeKey(calendar, start)) : undefined,
    Number.isFinite(end) ? lte(datasets.startKey, timeKey(calendar, end - 1)) : undefined,
  );
  return reaches && or(isNull(datasets.startKey), reaches);
}

function readCursor(cursor: string): { rank: number; id: string } {
  const [, rank, id] = /^(\d{1,9}) (\S+)$/.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  if (id === undefined) throw badInput(`${quote(cursor)} is not a cursor. Pass the endCursor of the page before.`);
  return { rank: Number(rank), id };
}

/** Best match first, then by id. What has no place or no time matches every box or time. */
export async function searchDatasets(
  db: Database,
  { search, bbox, from, to, first = 100, after }: DatasetSearch,
): Promise<DatasetPage> {
  if (first < 0) throw badInput(`first is ${first}. Give the number of datasets wanted.`);
  enforceLimit("pageSize", first, `first, ${first},`, "Ask for the next page with after.");
  const words =
    search
      ?.match(/[\p{L}\p{M}\d]+/gu)
      ?.slice(0, 50)
      .map((word) => word.slice(0, 200).toLowerCase()) ?? [];
  const meanings = words.length > 0 ? await variablesMeaning(db, words) : undefined;
  const asQuery = (text: string): SQL => sql`to_tsquery('english', ${text})`;
  // Every word must be there, whole or as the start of one, or else be what one of the variables holds. "The" is always there.
  const hasWord = (word: string): SQL | undefined =>
    or(
      sql`numnode(${asQuery(word)}) = 0`,
      sql`${datasets.words} @@ ${asQuery(`${word}:*`)}`,
      inArray(datasets.id, [...new Set(meanings?.get(word)?.map(({ dataset }) => dataset))]),
    );
  const anyWord = asQuery(words.map((word) => `${word}:*`).join(" | "));
  const rank =
    words.length > 0
      ? sql<number>`round(1e6 * ts_rank(${datasets.words}, ${anyWord}))::integer`
      : sql<number>`0::integer`;
  const matches = and(...words.map(hasWord), bbox && inBox(bbox), inTime(from, to));
  const cursor = after === undefined ? undefined : readCursor(after);
  const isLater =
    cursor && or(sql`${rank} < ${cursor.rank}`, and(sql`${rank} = ${cursor.rank}`, gt(datasets.id, cursor.id)));
  const [rows, [{ totalCount }]] = await Promise.all([
    db
      .select({ ...ENTRY_COLUMNS, rank })
      .from(datasets)
      .where(and(matches, isLater))
      .orderBy(desc(rank), datasets.id)
      .limit(first + 1),
    db.select({ totalCount: count() }).from(datasets).where(matches),
  ]);
  const nodes = rows.slice(0, first);
  const last = nodes.at(-1);
  const endCursor = last && Buffer.from(`${last.rank} ${last.id}`).toString("base64url");
  return { nodes: nodes.map(defined), totalCount, pageInfo: { hasNextPage: rows.length > first, endCursor } };
}
