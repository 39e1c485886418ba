import type { GraphQLResolveInfo } from "graphql";
import { kept } from "../arrays.ts";
import { type FetchResult, fetchSeries, type Question } from "../engine/fetch.ts";
import type { Region } from "../engine/region.ts";
import { type RegionSelector, selectRegions } from "../engine/select-regions.ts";
import { needsSpread } from "../engine/series.ts";
import { badInput } from "../errors.ts";
import type { Context } from "./context.ts";
import { selectedFields } from "./selection.ts";

export interface FetchOptions extends Omit<Question, "variables" | "regions" | "needsSpread"> {
  depth?: object;
}

const spreadWanted = new WeakMap<object, boolean>();

/** Whether the query asks for a statistic that costs a second pass. A table might name any. */
export const wantsSpread = (info: GraphQLResolveInfo): boolean =>
  kept(spreadWanted, info.fieldNodes, () => {
    const fields = selectedFields(info);
    return fields.has("table") || needsSpread(fields);
  });

export const resolveRegions = (selectors: RegionSelector[], context: Context): Promise<Region[]> =>
  selectRegions(selectors, (id) => context.regionSets.load(id));

export async function answer(
  ids: string[],
  regions: Region[],
  options: FetchOptions,
  needsSpread: boolean,
  context: Context,
): Promise<FetchResult> {
  if (options.depth && Object.keys(options.depth).length > 0) {
    throw badInput("Depths are not read yet. Leave depth out to get the surface.");
  }
  const variables = await Promise.all(ids.map((id) => context.variables.load(id)));
  // The paths of a dataset were checked when it was added.
  return fetchSeries({ ...options, variables, regions, needsSpread }, { ...context.access, folders: undefined });
}
