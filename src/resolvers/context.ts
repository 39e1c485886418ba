import DataLoader from "dataloader";
import type { Catalog } from "../catalog/catalog.ts";
import { type DatasetEntry, findDatasets, listVariables } from "../catalog/datasets.ts";
import type { RunContext } from "../engine/reading/context.ts";
import type { RegionSet } from "../engine/regions/region.ts";
import type { Variable, VariableInfo } from "../engine/variables/variable.ts";
import type { RequestContext } from "../requests/shared/context.ts";
import { catalogContext } from "../requests/shared/context.ts";
import type { SourceAccess } from "../sources/access.ts";
import { LongLists } from "./long-lists.ts";
import type { Selection } from "./selection.ts";
import type { SeriesWithWarnings } from "./series-loader.ts";
import { loadSeries, type SeriesKey } from "./series-loader.ts";

/** What the resolvers of one request share. */
export interface Context {
  catalog: Catalog;
  /** For sources that the caller names. */
  access: SourceAccess;
  /** For questions about the catalog's variables. */
  requests: RequestContext;
  isAdmin: boolean;
  /** Where the caller reaches the gateway, without a slash at its end. */
  origin: string;
  /** The address that the request came from. */
  client?: string;
  /** How many nodes and elements the request has reached through others. */
  meshLinks: number;
  datasets: DataLoader<string, DatasetEntry | undefined>;
  variablesOf: DataLoader<string, VariableInfo[]>;
  variables: DataLoader<string, Variable>;
  regionSets: DataLoader<string, RegionSet>;
  series: DataLoader<SeriesKey, SeriesWithWarnings>;
  longLists: LongLists;
  /** What each fetch or series field of the query selects, by the field's nodes. */
  selections: Map<object, Selection>;
  /** After a change, so that later fields of the request see it. */
  forget(): void;
}

const oneByOne = <Value>(load: (id: string) => Promise<Value>): DataLoader<string, Value> =>
  new DataLoader((ids) => Promise.all(ids.map((id) => load(id).catch((error: Error) => error))));

export interface Caller {
  isAdmin: boolean;
  origin: string;
  client: string;
}

export function createContext(catalog: Catalog, run: RunContext, caller: Caller): Context {
  const variables = oneByOne((id) => catalog.variable(id));
  const regionSets = oneByOne<RegionSet>((id) => catalog.regionSet(id));
  const requests = catalogContext(
    { variable: (id) => variables.load(id), regionSet: (id) => regionSets.load(id), store: catalog.store },
    run,
  );
  const context: Context = {
    ...caller,
    catalog,
    access: run.access,
    requests,
    selections: new Map(),
    meshLinks: 0,
    datasets: new DataLoader(async (ids) => {
      const entries = await findDatasets(catalog.db, ids);
      return ids.map((id) => entries.find((entry) => entry.id === id));
    }),
    variablesOf: new DataLoader(async (ids) => {
      const variables = await listVariables(catalog.db, ids);
      return ids.map((id) => variables.get(id) ?? []);
    }),
    variables,
    regionSets,
    series: new DataLoader((keys) => loadSeries(keys, requests), { cache: false }),
    longLists: new LongLists(),
    forget() {
      for (const loader of [context.datasets, context.variablesOf, context.variables, context.regionSets])
        loader.clearAll();
    },
  };
  return context;
}
