import type { Progress, RunContext } from "../engine/reading/context.ts";
import type { Region } from "../engine/regions/region.ts";
import { type RegionSelector, selectRegions } from "../engine/regions/select-regions.ts";
import { type Cost, type FetchResult, fetchSeries, planFetch, type Question } from "../engine/statistics/fetch.ts";
import type { Measure } from "../engine/statistics/measures.ts";
import type { Variable } from "../engine/variables/variable.ts";
import type { SourceAccess } from "../sources/access.ts";
import type { Context } from "./context.ts";

export interface FetchOptions
  extends Omit<Question, "variables" | "regions" | "measures" | "weightBy" | "maskBy" | "store" | "predictors"> {
  predictors?: string[];
  weightBy?: string;
  maskBy?: { variable: string; above?: number; below?: number };
}

/** The paths of a dataset were checked when it was added. */
export const dataAccess = ({ access }: Context): SourceAccess => ({
  ...access,
  permissions: { hosts: access.permissions.hosts },
});
export const runOf = (context: Context, onProgress?: Progress): RunContext => ({
  access: dataAccess(context),
  maxCost: context.maxCost,
  checkpoint: context.checkpoint,
  onProgress,
});

export const loadVariables = (ids: string[], context: Context): Promise<Variable[]> =>
  Promise.all(ids.map((id) => context.variables.load(id)));

export const resolveRegions = (selectors: RegionSelector[], context: Context): Promise<Region[]> =>
  selectRegions(selectors, (id) => context.regionSets.load(id));

export async function questionOf(
  ids: string[],
  regions: Region[],
  options: FetchOptions,
  measures: Measure[],
  context: Context,
): Promise<Question> {
  const variables = await loadVariables(ids, context);
  const weightBy = options.weightBy === undefined ? undefined : await context.variables.load(options.weightBy);
  const maskBy = options.maskBy && {
    ...options.maskBy,
    variable: await context.variables.load(options.maskBy.variable),
  };
  return {
    ...options,
    variables,
    regions,
    measures,
    weightBy,
    maskBy,
    predictors: await loadVariables(options.predictors ?? [], context),
    store: context.catalog.store,
  };
}

export const answer = async (...asked: Parameters<typeof questionOf>): Promise<FetchResult> =>
  fetchSeries(await questionOf(...asked), runOf(asked[4]));

export type FetchArguments = FetchOptions & { variables: string[]; regions: RegionSelector[] };

export async function costOf({ variables, regions, ...options }: FetchArguments, context: Context): Promise<Cost> {
  return planFetch(
    await questionOf(variables, await resolveRegions(regions, context), options, [], context),
    runOf(context),
  );
}
