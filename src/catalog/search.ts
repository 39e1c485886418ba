import { and, count, desc, gt, gte, inArray, isNull, lte, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import { datasets } from "../../db/schema.ts";
import { requestedSpan } from "../engine/time/periods.ts";
import { badInput, quote } from "../errors.ts";
import { parseBox } from "../geometry/normalize.ts";
import { enforceLimit } from "../limits.ts";
import { calendarNamed, STANDARD } from "../units/calendar.ts";
import { type DatasetEntry, ENTRY_COLUMNS } from "./datasets.ts";
import { timeKey } from "./extent.ts";
import { nullsToUndefined } from "./rows.ts";
import { variablesForTerms } from "./vocabulary.ts";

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

/** Returns the SQL condition that a dataset overlaps a box or has no location. */
function overlapsBox(bbox: number[]): SQL | undefined {
  // A dataset's east edge may lie beyond 180°, so the box is also tried 360° further east.
  const overlaps = parseBox(bbox).flatMap(([west, south, east, north]) =>
    [0, 360].map((shift) =>
      and(
        lte(datasets.west, east + shift),
        gte(datasets.east, west + shift),
        lte(datasets.south, north),
        gte(datasets.north, south),
      ),
    ),
  );
  return or(isNull(datasets.west), ...overlaps);
}

/** Returns the SQL condition that a dataset overlaps a time range or has no time. */
function overlapsTime(from: string | undefined, to: string | undefined): SQL | undefined {
  // The date 30 February exists only in the 360-day calendar of some models.
  const calendar = [from, to].some((text) => /-02-30/.test(text ?? "")) ? calendarNamed("360_day") : STANDARD;
  const { start, end } = requestedSpan(from, to, calendar);
  const overlaps = and(
    Number.isFinite(start) ? gte(datasets.endKey, timeKey(calendar, start)) : undefined,
    Number.isFinite(end) ? lte(datasets.startKey, timeKey(calendar, end - 1)) : undefined,
  );
  return overlaps && or(isNull(datasets.startKey), overlaps);
}

function readCursor(cursor: string): { rank: number; id: string } {
  const [, rank, id] = /^(\d{1,9}) (\S+)$/.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  if (id === undefined) throw badInput(`${quote(cursor)} is not a cursor. Pass the endCursor of the previous page.`);
  return { rank: Number(rank), id };
}

/**
 * Returns one page of the datasets that match a search, with the best match first and then in order of id. A dataset
 * without a location matches every box, and a dataset without time matches every time range.
 */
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
  const variablesByTerm = words.length > 0 ? await variablesForTerms(db, words) : undefined;
  const asQuery = (text: string): SQL => sql`to_tsquery('english', ${text})`;
  // A word matches if it begins a word of the dataset's text, or is a vocabulary term for one of the dataset's
  // variables. Stop words such as "the" match every dataset.
  const hasWord = (word: string): SQL | undefined =>
    or(
      sql`numnode(${asQuery(word)}) = 0`,
      sql`${datasets.words} @@ ${asQuery(`${word}:*`)}`,
      inArray(datasets.id, [...new Set(variablesByTerm?.get(word)?.map(({ dataset }) => dataset))]),
    );
  const anyWord = asQuery(words.map((word) => `${word}:*`).join(" | "));
  const rank =
    words.length > 0
      ? sql<number>`round(1e6 * ts_rank(${datasets.words}, ${anyWord}))::integer`
      : sql<number>`0::integer`;
  const matches = and(...words.map(hasWord), bbox && overlapsBox(bbox), overlapsTime(from, to));
  const cursor = after === undefined ? undefined : readCursor(after);
  const isAfterCursor =
    cursor && or(sql`${rank} < ${cursor.rank}`, and(sql`${rank} = ${cursor.rank}`, gt(datasets.id, cursor.id)));
  const [rows, [{ totalCount }]] = await Promise.all([
    db
      .select({ ...ENTRY_COLUMNS, rank })
      .from(datasets)
      .where(and(matches, isAfterCursor))
      .orderBy(desc(rank), datasets.id)
      .limit(first + 1),
    db.select({ totalCount: count() }).from(datasets).where(matches),
  ]);
  const nodes = rows.slice(0, first);
  const last = nodes.at(-1);
  const endCursor = last && Buffer.from(`${last.rank} ${last.id}`).toString("base64url");
  return { nodes: nodes.map(nullsToUndefined), totalCount, pageInfo: { hasNextPage: rows.length > first, endCursor } };
}
