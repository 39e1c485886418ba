import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import DataLoader from "dataloader";
import { inArray } from "drizzle-orm";
import { LRUCache } from "lru-cache";
import type PgBoss from "pg-boss";
import { type Connection, connect, type Database } from "../../db/connect.ts";
import { datasets, regionSets } from "../../db/schema.ts";
import type { About } from "../cf/about.ts";
import { type Dataset, openDataset } from "../engine/datasets/dataset.ts";
import type { DatasetDefinition, DatasetIndex } from "../engine/datasets/dataset-index.ts";
import { type IndexingOptions, indexDataset } from "../engine/datasets/indexing.ts";
import { buildRegionSet, type RegionSetDefinition } from "../engine/regions/build-regions.ts";
import type { RegionSet } from "../engine/regions/region.ts";
import { Store } from "../engine/sums/store.ts";
import { SKY, SKY_VARIABLES } from "../engine/variables/sky.ts";
import { type Variable, variableId, variableNamed } from "../engine/variables/variable.ts";
import { badInput, notFound, shortList, TidegateError } from "../errors.ts";
import { type SourceAccess, withTrustedHosts } from "../sources/access.ts";
import { isRemote } from "../sources/address.ts";
import {
  type DatasetEntry,
  findDatasets,
  listVariables,
  refuseSky,
  requireDataset,
  type Saving,
  saveDataset,
} from "./datasets.ts";
import { readIndex } from "./index-rows.ts";
import { changesBetween, type FileChanges, noteRefresh, parseInterval } from "./refresh.ts";
import { findRegionSet, loadRegionSet, type RegionSetEntry, requireRegionSet, saveRegionSet } from "./region-sets.ts";
import { checkId, snapshot, taken } from "./rows.ts";
import { PostgresStoreBackend } from "./store-backend.ts";
import { isUnrestricted, trustedHostsOf } from "./trust.ts";
import { variablesMeaning } from "./vocabulary.ts";

type Revisions = DataLoader<string, string | undefined>;

/** Requests that come together share one query. It is sent after they came, so none gets an older revision than it should. */
function revisionsIn(db: Database, table: typeof datasets | typeof regionSets): Revisions {
  return new DataLoader(
    async (ids) => {
      const rows = await db
        .select({ id: table.id, revision: table.revision })
        .from(table)
        .where(inArray(table.id, [...new Set(ids)]));
      return ids.map((id) => rows.find((row) => row.id === id)?.revision);
    },
    { cache: false, batchScheduleFn: setImmediate },
  );
}

const DEFAULT_STORE_MB = 2000;

/** Loads once per revision, however many ask at once. A failure is not kept. */
function perRevision<Value extends object>(
  cache: LRUCache<string, Promise<Value>>,
  revision: string,
  load: () => Promise<Value>,
): Promise<Value> {
  const known = cache.get(revision);
  if (known) return known;
  const loading = load();
  cache.set(revision, loading);
  loading.catch(() => cache.delete(revision));
  return loading;
}

/**
 * What Postgres holds, opened for the engine. Each use first asks for the entry's revision, so a change
 * by any process shows at once, while shapes, timelines and weights stay in memory between questions.
 */
export class Catalog {
  readonly db: Database;
  /** Left out where it has been given no room. */
  readonly store?: Store;
  readonly client: Connection["client"];
  #queue: Promise<PgBoss> | undefined;
  readonly close: () => Promise<void>;
  readonly #setRevisions: Revisions;
  readonly #datasetRevisions: Revisions;
  readonly #sets = new LRUCache<string, Promise<RegionSet>>({ max: 32 });
  readonly #datasets = new LRUCache<string, Promise<Dataset>>({ max: 64 });

  private constructor({ db, client, close }: Connection, storeBytes: number) {
    this.store = storeBytes > 0 ? new Store(new PostgresStoreBackend(db, storeBytes)) : undefined;
    this.db = db;
    this.client = client;
    this.#setRevisions = revisionsIn(db, regionSets);
    this.#datasetRevisions = revisionsIn(db, datasets);
    this.close = close;
  }

  /** `home` is only asked for when there is no `url`. */
  static async open(home: () => string, url: string | undefined, storeMb = DEFAULT_STORE_MB): Promise<Catalog> {
    return new Catalog(await connect(home, url), storeMb * 1e6);
  }

  /** Set up on first use, since most commands never need it. A failure is not kept. */
  queue(): Promise<PgBoss> {
    this.#queue ??= import("./queue.ts")
      .then(({ startQueue }) => startQueue(this))
      .catch((error: unknown) => {
        this.#queue = undefined;
        throw error;
      });
    return this.#queue;
  }

  async regionSet(id: string): Promise<RegionSet & { revision: string }> {
    const revision = (await this.#setRevisions.load(id)) ?? (await requireRegionSet(this.db, id)).revision;
    return Object.assign(await perRevision(this.#sets, revision, () => loadRegionSet(this.db, id)), { revision });
  }

  /** Undefined where there is no such dataset. */
  async dataset(id: string): Promise<Dataset | undefined> {
    if (id === SKY) return { variables: SKY_VARIABLES, problems: [] };
    const revision = await this.#datasetRevisions.load(id);
    const load = async (): Promise<Dataset> => {
      const index = await snapshot(this.db, async (tx) => readIndex(tx, (await requireDataset(tx, id)).id));
      const setId = index.definition.table?.regionSet;
      return openDataset(index, setId === undefined ? undefined : await this.regionSet(setId));
    };
    return revision === undefined ? undefined : perRevision(this.#datasets, revision, load);
  }

  async findVariable(id: string): Promise<Variable | undefined> {
    const [datasetId, ...name] = id.split("/");
    const dataset = await this.dataset(datasetId);
    return dataset && variableNamed(dataset.variables, name.join("/"));
  }

  /** A term of the vocabulary names a dataset's one variable that holds it. */
  async variable(id: string): Promise<Variable> {
    const variable = await this.findVariable(id);
    if (variable) return variable;
    const [datasetId, word = ""] = id.split("/");
    const meant =
      (await variablesMeaning(this.db, [word]))
        .get(word.toLowerCase())
        ?.filter(({ dataset }) => dataset === datasetId)
        .map(variableId) ?? [];
    if (meant.length === 1) return this.variable(meant[0]);
    if (meant.length > 1)
      throw badInput(`${meant.length} variables of ${datasetId} hold ${word}: ${shortList(meant)}. Name one of them.`);
    const all = await listVariables(this.db);
    // Within a dataset that exists, its own variables are the likely ones.
    throw notFound("variable", id, (all.get(datasetId) ?? [...all.values()].flat()).map(variableId));
  }

  async #index(
    definition: DatasetDefinition,
    options: IndexingOptions,
  ): Promise<{ index: DatasetIndex; set: Saving["set"] }> {
    const setId = definition.table?.regionSet;
    const set = setId === undefined ? undefined : await this.regionSet(setId);
    const regions = set && { id: set.id, names: set.regions.map(({ name }) => name) };
    const index = await indexDataset(definition, { ...options, regions });
    const isTrusted = options.earlier ? !!options.earlier.trustedHosts : isUnrestricted(options.access.permissions);
    return { index: { ...index, trustedHosts: isTrusted ? trustedHostsOf(index) : undefined }, set };
  }

  async addDataset(definition: DatasetDefinition, replace: boolean, options: IndexingOptions): Promise<DatasetEntry> {
    const { id, refreshEvery } = definition;
    // Refused now rather than at the end, since indexing can take long.
    checkId(id, "dataset");
    refuseSky(id);
    if (refreshEvery !== undefined) parseInterval(refreshEvery);
    const [replaced] = await findDatasets(this.db, [id]);
    if (replaced && !replace) throw taken("dataset", id);
    const sources = definition.sources.map((source) => (isRemote(source.trim()) ? source.trim() : resolve(source)));
    const { index, set } = await this.#index(
      { ...definition, sources, derived: replaced?.definition.derived },
      options,
    );
    return saveDataset(this.db, index, { replace, set });
  }

  /** Looks at the sources again. A failure leaves the index as it was, and is noted on the dataset. */
  async refreshDataset(id: string, options: IndexingOptions): Promise<FileChanges & { dataset: DatasetEntry }> {
    refuseSky(id);
    const [refreshed, earlier] = await snapshot(
      this.db,
      async (tx) => [await requireDataset(tx, id), await readIndex(tx, id)] as const,
    );
    try {
      const { index, set } = await this.#index(earlier.definition, {
        ...options,
        earlier,
        access: withTrustedHosts(options.access, earlier.trustedHosts),
      });
      const changes = changesBetween(earlier, index);
      const isSame =
        Object.values(changes).every((count) => count === 0) && isDeepStrictEqual(index.problems, earlier.problems);
      await (isSame ? noteRefresh(this.db, id) : saveDataset(this.db, index, { replace: true, refreshed, set }));
      return { ...changes, dataset: await requireDataset(this.db, id) };
    } catch (error) {
      if (error instanceof TidegateError && error.code !== "CONFLICT") await noteRefresh(this.db, id, error.message);
      throw error;
    }
  }

  async addRegionSet(
    definition: RegionSetDefinition & About,
    replace: boolean,
    access: SourceAccess,
  ): Promise<RegionSetEntry> {
    checkId(definition.id, "region set");
    if (!replace && (await findRegionSet(this.db, definition.id))) throw taken("region set", definition.id);
    return saveRegionSet(this.db, { ...definition, ...(await buildRegionSet(definition, access)) }, replace);
  }
}
