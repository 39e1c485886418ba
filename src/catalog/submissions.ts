import { createHash, randomUUID } from "node:crypto";
import { and, count, desc, eq, getTableColumns, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import type { SubmissionKind, SubmissionState } from "../../db/schema.ts";
import { regionSets, submissions } from "../../db/schema.ts";
import { checkContribution, type Fault } from "../engine/datasets/contribution.ts";
import { findRegionsByName } from "../engine/regions/select-regions.ts";
import { badInput, quote, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import { normalizeName } from "../sources/text.ts";
import type { Catalog } from "./catalog.ts";
import { findDatasets, saveDataset } from "./datasets.ts";
import { alreadyExists, changeCatalog, checkId, type NullsAsUndefined, nullsToUndefined } from "./rows.ts";

const { table: _table, description: _description, client: _client, ...LISTED_COLUMNS } = getTableColumns(submissions);

export type Submission = NullsAsUndefined<Pick<typeof submissions.$inferSelect, keyof typeof LISTED_COLUMNS>>;

type Draft = Omit<typeof submissions.$inferInsert, "client" | "id">;

const clientDigest = (client = ""): string => createHash("sha256").update(client).digest("hex").slice(0, 16);

/**
 * Throws if a client has submitted too often, or too many submissions are pending. `client` is the sender's address, or
 * undefined for an admin, who has no limits.
 */
async function enforceRate(db: Pick<Database, "select">, client: string | undefined): Promise<void> {
  if (client === undefined) return;
  const [{ waiting, recent }] = await db
    .select({
      waiting: count(sql`case when ${submissions.state} = 'PENDING' then 1 end`),
      recent: count(
        sql`case when ${submissions.client} = ${clientDigest(client)} and ${submissions.submittedAt} > now() - interval '1 hour' then 1 end`,
      ),
    })
    .from(submissions);
  enforceLimit("submissionsPerHour", recent + 1, "The number of your submissions in an hour", "Try again later.");
  enforceLimit(
    "pendingSubmissions",
    waiting + 1,
    "The number of submissions that wait for an admin",
    "Try again later.",
  );
}

async function insertSubmission(db: Database, draft: Draft, client: string | undefined): Promise<Submission> {
  for (const text of [draft.name, draft.title, draft.note, draft.contact])
    enforceLimit("formText", text?.length ?? 0, "The length of a text", "Shorten it.");
  return changeCatalog(db, async (tx) => {
    await enforceRate(tx, client);
    const row = { ...draft, id: randomUUID(), client: clientDigest(client) };
    return nullsToUndefined((await tx.insert(submissions).values(row).returning(LISTED_COLUMNS))[0]);
  });
}

export type TableDraft = Pick<Draft, "name" | "title" | "contact" | "script"> & {
  regionSet: string;
  table: Buffer;
  description: Buffer;
};

/**
 * Checks a contributed table and stores it for review. A table with faults is not stored, and its faults are returned.
 */
export async function submitTable(
  catalog: Catalog,
  draft: TableDraft,
  client: string | undefined,
): Promise<{ submission?: Submission; faults: Fault[] }> {
  checkId(draft.name, "dataset");
  await enforceRate(catalog.db, client);
  if ((await findDatasets(catalog.db, [draft.name])).length > 0)
    throw new TidegateError("CONFLICT", `There is already a dataset ${quote(draft.name)}. Choose another id.`);
  const { index, faults } = await checkContribution(
    { ...draft, id: draft.name, title: draft.title ?? undefined },
    await catalog.regionSet(draft.regionSet),
  );
  return {
    faults,
    submission:
      index && (await insertSubmission(catalog.db, { ...draft, kind: "TABLE", warnings: index.problems }, client)),
  };
}

/** Throws unless `name` is free in the region set and `members` are two or more of the set's regions. */
async function checkUnion(catalog: Catalog, regionSet: string, name: string, members: string[]): Promise<void> {
  const set = await catalog.regionSet(regionSet);
  const regionNames = new Set(set.regions.map((region) => region.name));
  if (!name || name.includes("+")) throw badInput("A union needs a name, and the name cannot contain a +.");
  if (regionNames.has(name) || set.unions?.some((union) => union.name === name))
    throw new TidegateError("CONFLICT", `${regionSet} already has ${quote(name)}. Choose another name.`);
  if (new Set(members).size < 2) throw badInput("A union needs two or more regions.");
  const unknownMember = members.find((member) => !regionNames.has(member));
  if (unknownMember === undefined) return;
  // This call throws, with suggestions, if the name is unknown. If it returns, the name must be a union's.
  await findRegionsByName(set, [unknownMember]);
  throw badInput(`${quote(unknownMember)} is itself a union. Name its members.`);
}

export async function submitUnion(
  catalog: Catalog,
  draft: { regionSet: string; name: string; members: string[]; contact?: string },
  client: string | undefined,
): Promise<Submission> {
  const name = normalizeName(draft.name);
  const members = [...new Set(draft.members.map(normalizeName))];
  await checkUnion(catalog, draft.regionSet, name, members);
  return insertSubmission(catalog.db, { ...draft, name, members, kind: "UNION" }, client);
}

export function requestDataset(
  db: Database,
  draft: Pick<Draft, "name" | "note" | "contact">,
  client: string | undefined,
): Promise<Submission> {
  if (!draft.name.trim()) throw badInput("Say which dataset is missing.");
  return insertSubmission(db, { ...draft, kind: "REQUEST" }, client);
}

export async function listSubmissions(
  db: Database,
  { kind, state }: { kind?: SubmissionKind; state?: SubmissionState },
): Promise<Submission[]> {
  const wanted = and(kind && eq(submissions.kind, kind), state && eq(submissions.state, state));
  return (
    await db.select(LISTED_COLUMNS).from(submissions).where(wanted).orderBy(desc(submissions.submittedAt)).limit(1000)
  ).map(nullsToUndefined);
}

export async function requireSubmission(
  db: Database,
  id: string,
): Promise<NullsAsUndefined<typeof submissions.$inferSelect>> {
  const [row] = await db.select().from(submissions).where(sql`${submissions.id}::text = ${id}`);
  if (row) return nullsToUndefined(row);
  throw new TidegateError("NOT_FOUND", `There is no submission ${quote(id)}.`);
}

async function requirePending(db: Database, id: string): ReturnType<typeof requireSubmission> {
  const row = await requireSubmission(db, id);
  if (row.state === "PENDING") return row;
  throw new TidegateError("CONFLICT", `The submission is already ${row.state}.`);
}

const updateSubmission = async (db: Database, id: string, changes: Partial<Draft>): Promise<Submission> =>
  nullsToUndefined(
    (await db.update(submissions).set(changes).where(eq(submissions.id, id)).returning(LISTED_COLUMNS))[0],
  );

/**
 * Adds a pending table or union to the catalog. The submission is checked again, because the catalog may have changed.
 */
export async function approveSubmission(catalog: Catalog, id: string): Promise<Submission> {
  const { db } = catalog;
  const { kind, name, title, regionSet = "", members = [], table, description } = await requirePending(db, id);
  if (kind === "REQUEST")
    throw badInput("A request for a dataset cannot be approved. Add the dataset, and close the request.");
  if (table && description) {
    const set = await catalog.regionSet(regionSet);
    const { index, faults } = await checkContribution({ id: name, title, table, description }, set);
    if (!index)
      throw new TidegateError("CONFLICT", `The table no longer fits the region set ${regionSet}: ${faults[0].message}`);
    if ((await findDatasets(db, [name])).length > 0) throw alreadyExists("dataset", name);
    await saveDataset(db, index, { replace: false, set: index.definition.table?.regionSet ? set : undefined });
  } else {
    await checkUnion(catalog, regionSet, name, members);
    const unions = sql`${regionSets.unions} || ${JSON.stringify([{ name, members }])}::text::jsonb`;
    await db.update(regionSets).set({ unions, revision: randomUUID() }).where(eq(regionSets.id, regionSet));
  }
  return updateSubmission(db, id, { state: "APPROVED" });
}

/** Closes a pending submission without adding it to the catalog, and deletes its table and description form. */
export async function closeSubmission(db: Database, id: string, reply: string | undefined): Promise<Submission> {
  await requirePending(db, id);
  return updateSubmission(db, id, { state: "CLOSED", reply, table: null, description: null });
}
