import type { TypedDocumentString } from "../generated/graphql.js";
import { ADD_DATASET, ADD_REGION_SET, FETCH } from "./operations.ts";

export const TOKEN = "a token for tests";

/** Returns a client for the gateway at `url()`. Its methods throw the first GraphQL error, with that error's `code`. */
export function clientOf(url: () => string) {
  async function ask<Result, Variables>(
    query: TypedDocumentString<Result, Variables> | string,
    variables?: Variables,
    token = TOKEN,
  ): Promise<Result> {
    const response = await fetch(`${url()}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
      body: JSON.stringify({ query: String(query), variables }),
    });
    const { data, errors } = await response.json();
    if (errors) throw Object.assign(new Error(errors[0].message), errors[0].extensions);
    return data;
  }
  let datasetCount = 0;
  const client = {
    url,
    ask,
    /** Adds a dataset, under a new id unless `options` has one, and returns the dataset. */
    add: async (sources, options = {}) =>
      (await ask(ADD_DATASET, { input: { id: `d${++datasetCount}`, sources: [sources].flat(), ...options } }))
        .addDataset,
    addRegions: async (id, options) => (await ask(ADD_REGION_SET, { input: { id, ...options } })).addRegionSet,
    /**
     * Fetches statistics for `where`, which is a bounding box, a region selector or a list of selectors. The result
     * also has the fields of the first series, the periods' `labels` and the warnings' `codes`.
     */
    async fetch(variables, where, time?, options = {}) {
      const regions = typeof where[0] === "number" ? [{ bbox: where }] : [where].flat();
      const { fetch: result } = await ask(FETCH, { variables: [variables].flat(), regions, time, ...options });
      return {
        ...result.series[0],
        ...result,
        labels: result.periods.map(({ label }) => label),
        codes: result.warnings.map(({ code }) => code),
      };
    },
    /** Adds a source, and fetches one of its variables. */
    async read(source, name, where, time?, input = {}) {
      return client.fetch(`${(await client.add(source, input)).id}/${name}`, where, time);
    },
  };
  return client;
}
