import type { Catalog } from "../catalog/catalog.ts";
import { badInput } from "../errors.ts";
import { fetchQuestion, planOverRegions, variablesOfFetch } from "./fetch.ts";
import { openRegions } from "./shared/regions.ts";
import { defineRequest, noEffect } from "./shared/request.ts";

export const indexRequest = defineRequest({
  name: "index",
  description: "Stores the weights and partial sums that a fetch needs, so that later questions read no values.",
  question: fetchQuestion,
  output: {},
  needsAdmin: true,
  needsStore: true,
  inputs: (args) => ({ variables: variablesOfFetch(args), regions: args.regions }),
  check: ({ predictors, maxMissingFraction }) => [
    ...(predictors?.length ? [noEffect("predictors", "indexing fills no gaps", "--predictor")] : []),
    ...(maxMissingFraction === undefined ? [] : [noEffect("maxMissingFraction", "indexing gives no statistics")]),
  ],
  async plan(args, context) {
    const regions = await openRegions(args.regions, context);
    // Sums are stored for each step, so one period over the whole time stores them all.
    return planOverRegions({ ...args, stat: [], time: { ...args.time, step: "ALL" } }, regions, context);
  },
  formats: () => [],
});

/** Throws if the catalog has no room for stored sums, which would make indexing pointless. */
export function requireStore({ store }: Pick<Catalog, "store">): void {
  if (!store) throw badInput("TIDEGATE_STORE_MB is 0, so nothing can be stored. Give it room.");
}
