import type { Catalog } from "../../catalog/catalog.ts";
import type { RunContext } from "../../engine/reading/context.ts";
import type { RegionSet } from "../../engine/regions/region.ts";
import type { Store } from "../../engine/sums/store.ts";
import type { Variable } from "../../engine/variables/variable.ts";

/** What a request needs from the way in that it came through. */
export interface RequestContext extends RunContext {
  /** Opens the variables in order. A table that is not in the catalog may be keyed by the regions of `regionSet`. */
  openVariables(references: string[], regionSet?: RegionSet): Promise<Variable[]>;
  openRegionSet(id: string): Promise<RegionSet>;
  /** Returns the store for the weights and partial sums of the variables opened so far, if they may be stored. */
  store(): Promise<Store | undefined>;
}

/** The part of the catalog that requests read. */
export type CatalogReader = Pick<Catalog, "variable" | "store"> & { regionSet(id: string): Promise<RegionSet> };

/** Returns the context for requests whose variables and region sets are all in the catalog. */
export function catalogContext(catalog: CatalogReader, run: RunContext): RequestContext {
  // A dataset's paths were checked when it was added, so only the rule for hosts applies to reading it.
  const permissions = { hosts: run.access.permissions.hosts };
  return {
    ...run,
    access: { ...run.access, permissions },
    openVariables: (ids) => Promise.all(ids.map((id) => catalog.variable(id))),
    openRegionSet: (id) => catalog.regionSet(id),
    store: async () => catalog.store,
  };
}
