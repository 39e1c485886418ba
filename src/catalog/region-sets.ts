import { and, between, eq } from "drizzle-orm";
import type { Database, Transaction } from "../../db/connect.ts";
import { datasets, regionSets, regions, tableValues } from "../../db/schema.ts";
import type { RegionSet } from "../engine/regions/region.ts";
import { notFound, quote, shortList, TidegateError } from "../errors.ts";
import { placeOf } from "./extent.ts";
import { change, type Defined, defined, insertAll, snapshot, taken } from "./rows.ts";

export type RegionSetEntry = Defined<typeof regionSets.$inferSelect>;

export async function listRegionSets(db: Database | Transaction): Promise<RegionSetEntry[]> {
  return (await db.select().from(regionSets).orderBy(regionSets.id)).map(defined);
}

export async function findRegionSet(db: Database | Transaction, id: string): Promise<RegionSetEntry | undefined> {
  return (await db.select().from(regionSets).where(eq(regionSets.id, id))).map(defined)[0];
}

export async function requireRegionSet(db: Database | Transaction, id: string): Promise<RegionSetEntry> {
  const entry = await findRegionSet(db, id);
  if (entry) return entry;
  throw notFound(
    "region set",
    id,
    (await listRegionSets(db)).map((other) => other.id),
  );
}

const PAGE = 200;

export function loadRegionSet(db: Database, id: string): Promise<RegionSet> {
  return snapshot(db, async (tx) => {
    const entry = await requireRegionSet(tx, id);
    const rows: (typeof regions.$inferSelect)[] = [];
    // In pages, since a large set takes long to unpack.
    for (let first = 0; first < entry.regionCount; first += PAGE) {
      const page = and(eq(regions.setId, id), between(regions.position, first, first + PAGE - 1));
      rows.push(...(await tx.select().from(regions).where(page).orderBy(regions.position)));
    }
    return {
      ...entry,
      regions: rows.map(({ name, shape, areaKm2, warnings }) => ({
        name,
        shape,
        areaKm2,
        warnings,
        origin: { set: id, members: [name] },
      })),
    };
  });
}

/** The regions that each table keyed by the set has rows for. */
function usesOf(tx: Transaction, id: string): Promise<{ dataset: string; members: string[] | null }[]> {
  return tx
    .select({ dataset: datasets.id, members: tableValues.members })
    .from(datasets)
    .innerJoin(tableValues, eq(tableValues.datasetId, datasets.id))
    .where(eq(datasets.regionSetId, id));
}

export function saveRegionSet(db: Database, set: RegionSet, replace: boolean): Promise<RegionSetEntry> {
  const { id, title = id, description = null, author = null, licence = null, citation = null, problems } = set;
  return change(db, async (tx) => {
    if (!replace && (await findRegionSet(tx, id))) throw taken("region set", id);
    const names = new Set(set.regions.map(({ name }) => name));
    for (const { dataset, members } of await usesOf(tx, id)) {
      const lost = members?.filter((member) => !names.has(member)) ?? [];
      if (lost.length === 0) continue;
      throw new TidegateError(
        "CONFLICT",
        `The dataset ${quote(dataset)} has rows for ${shortList(lost, 5)}, which the new set lacks. Remove that dataset first, or use another id.`,
      );
    }
    const row = {
      title,
      description,
      author,
      licence,
      citation,
      problems,
      regionCount: names.size,
      revision: crypto.randomUUID(),
      addedAt: new Date(),
    };
    const [entry] = await tx
      .insert(regionSets)
      .values({ id, ...row })
      .onConflictDoUpdate({ target: regionSets.id, set: row })
      .returning();
    await tx.delete(regions).where(eq(regions.setId, id));
    await insertAll(
      tx,
      regions,
      set.regions.map(({ name, shape, areaKm2, warnings }, position) => ({
        setId: id,
        position,
        name,
        shape,
        areaKm2,
        warnings,
      })),
    );
    // The tables that it keys move with it, and every process opens them anew.
    await tx
      .update(datasets)
      .set({ ...placeOf({ variables: [] }, set), revision: crypto.randomUUID() })
      .where(eq(datasets.regionSetId, id));
    return defined(entry);
  });
}

export function removeRegionSet(db: Database, id: string): Promise<void> {
  return change(db, async (tx) => {
    await requireRegionSet(tx, id);
    const users = await tx.select({ id: datasets.id }).from(datasets).where(eq(datasets.regionSetId, id));
    if (users.length > 0) {
      throw new TidegateError(
        "CONFLICT",
        `The region set ${quote(id)} is the key of ${shortList(users.map((user) => user.id))}. Remove those datasets first.`,
      );
    }
    await tx.delete(regionSets).where(eq(regionSets.id, id));
  });
}
