import { createHash, randomUUID } from "node:crypto";
import { and, count, desc, eq, getTableColumns, sql } from "drizzle-orm";
import type { Database } from "../../db/connect.ts";
import type { SubmissionKind, SubmissionState } from "../../db/schema.ts";
import { regionSets, submissions } from "../../db/schema.ts";
import { examineContribution, type Fault } from "../engine/datasets/contribution.ts";
import { regionsNamed } from "../engine/regions/select-regions.ts";
import { badInput, quote, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import { plainName } from "../sources/text.ts";
import type { Catalog } from "./catalog.ts";
import { findDatasets, saveDataset } from "./datasets.ts";
import { change, checkId, type Defined, defined, taken } from "./rows.ts";

const { table: _table, description: _description, client: _client, ...LISTED } = getTableColumns(submissions);

export type Submission = Defined<Pick<typeof submissions.$inferSelect, keyof typeof LISTED>>;

type Draft = Omit<typeof submissions.$inferInsert, "client" | "id">;

const keyOf = (client = ""): string => createHash("sha256").update(client).digest("hex").slice(0, 16);

/** `client` is where it came from, and is left out for an admin, who has no limits. */
async function enforceRate(db: Pick<Database, "select">, client: string | undefined): Promise<void> {
  if (client === undefined) return;
  const [{ waiting, recent }] = await db
    .select({
      waiting: count(sql`case when ${submissions.state} = 'PENDING' then 1 end`),
      recent: count(
        sql`case when ${submissions.client} = ${keyOf(client)} and ${submissions.submittedAt} > now() - interval '1 hour' then 1 end`,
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

async function add(db: Database, draft: Draft, client: string | undefined): Promise<Submission> {
  for (const text of [draft.name, draft.title, draft.note, draft.contact])
    enforceLimit("formText", text?.length ?? 0, "The length of a text", "Shorten it.");
  return change(db, async (tx) => {
    await enforceRate(tx, client);
    const row = { ...draft, id: randomUUID(), client: keyOf(client) };
    return defined((await tx.insert(submissions).values(row).returning(LISTED))[0]);
  });
}

export type TableDraft = Pick<Draft, "name" | "title" | "contact" | "script"> & {
  regionSet: string;
  table: Buffer;
  description: Buffer;
};

/** One with faults is not kept. */
export async function submitTable(
  catalog: Catalog,
  draft: TableDraft,
  client: string | undefined,
): Promise<{ submission?: Submission; faults: Fault[] }> {
  checkId(draft.name, "dataset");
  await enforceRate(catalog.db, client);
  if ((await findDatasets(catalog.db, [draft.name])).length > 0)
    throw new TidegateError("CONFLICT", `There is already a dataset ${quote(draft.name)}. Choose another id.`);
  const { index, faults } = await examineContribution(
    { ...draft, id: draft.name, title: draft.title ?? undefined },
    await catalog.regionSet(draft.regionSet),
  );
  return {
    faults,
    submission: index && (await add(catalog.db, { ...draft, kind: "TABLE", warnings: index.problems }, client)),
  };
}

async function checkUnion(catalog: Catalog, regionSet: string, name: string, members: string[]): Promise<void> {
  const set = await catalog.regionSet(regionSet);
  const own = new Set(set.regions.map((region) => region.name));
  if (!name || name.includes("+")) throw badInput("A union needs a name, without a plus in it.");
  if (own.has(name) || set.unions?.some((union) => union.name === name))
    throw new TidegateError("CONFLICT", `${regionSet} already has ${quote(name)}. Choose another name.`);
  if (new Set(members).size < 2) throw badInput("A union needs two or more regions.");
  const stray = members.find((member) => !own.has(member));
  if (stray === undefined) return;
  await regionsNamed(set, [stray]);
  throw badInput(`${quote(stray)} is itself a union. Name its members.`);
}

export async function submitUnion(
  catalog: Catalog,
  given: { regionSet: string; name: string; members: string[]; contact?: string },
  client: string | undefined,
): Promise<Submission> {
  const [name, members] = [plainName(given.name), [...new Set(given.members.map(plainName))]];
  await checkUnion(catalog, given.regionSet, name, members);
  return add(catalog.db, { ...given, name, members, kind: "UNION" }, client);
}

export function requestDataset(
  db: Database,
  draft: Pick<Draft, "name" | "note" | "contact">,
  client: string | undefined,
): Promise<Submission> {
  if (!draft.name.trim()) throw badInput("Say which dataset is missing.");
  return add(db, { ...draft, kind: "REQUEST" }, client);
}

export async function listSubmissions(
  db: Database,
  { kind, state }: { kind?: SubmissionKind; state?: SubmissionState },
): Promise<Submission[]> {
  const wanted = and(kind && eq(submissions.kind, kind), state && eq(submissions.state, state));
  return (
    await db.select(LISTED).from(submissions).where(wanted).orderBy(desc(submissions.submittedAt)).limit(1000)
  ).map(defined);
}

export async function requireSubmission(db: Database, id: string): Promise<Defined<typeof submissions.$inferSelect>> {
  const [row] = await db.select().from(submissions).where(sql`${submissions.id}::text = ${id}`);
  if (row) return defined(row);
  throw new TidegateError("NOT_FOUND", `There is no submission ${quote(id)}.`);
}

async function requirePending(db: Database, id: string): ReturnType<typeof requireSubmission> {
  const row = await requireSubmission(db, id);
  if (row.state === "PENDING") return row;
  throw new TidegateError("CONFLICT", `The submission is already ${row.state}.`);
}

const settle = async (db: Database, id: string, changes: Partial<Draft>): Promise<Submission> =>
  defined((await db.update(submissions).set(changes).where(eq(submissions.id, id)).returning(LISTED))[0]);

/** It is checked again, since the catalog may have changed meanwhile. */
export async function approve(catalog: Catalog, id: string): Promise<Submission> {
  const { db } = catalog;
  const { kind, name, title, regionSet = "", members = [], table, description } = await requirePending(db, id);
  if (kind === "REQUEST") throw badInput("A request is not approved. Add the dataset, and close the request.");
  if (table && description) {
    const set = await catalog.regionSet(regionSet);
    const { index, faults } = await examineContribution({ id: name, title, table, description }, set);
    if (!index) throw new TidegateError("CONFLICT", `It no longer fits ${regionSet}: ${faults[0].message}`);
    if ((await findDatasets(db, [name])).length > 0) throw taken("dataset", name);
    await saveDataset(db, index, { replace: false, set: index.definition.table?.regionSet ? set : undefined });
  } else {
    await checkUnion(catalog, regionSet, name, members);
    const unions = sql`${regionSets.unions} || ${JSON.stringify([{ name, members }])}::text::jsonb`;
    await db.update(regionSets).set({ unions, revision: randomUUID() }).where(eq(regionSets.id, regionSet));
  }
  return settle(db, id, { state: "APPROVED" });
}

export async function close(db: Database, id: string, reply: string | undefined): Promise<Submission> {
  await requirePending(db, id);
  return settle(db, id, { state: "CLOSED", reply, table: null, description: null });
}
