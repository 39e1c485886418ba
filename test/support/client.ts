import type { TypedDocumentString } from "../generated/graphql.js";
import { ADD_DATASET, ADD_REGION_SET, FETCH } from "./operations.ts";

export const TOKEN = "a token for tests";

/** Talks to a gateway over HTTP. A GraphQL error is thrown, with its code. */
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
  let count = 0;
  const client = {
    url,
    ask,
    add: async (sources, more = {}) =>
      (await ask(ADD_DATASET, { input: { id: `d${++count}`, sources: [sources].flat(), ...more } })).addDataset,
    addRegions: async (id, more) => (await ask(ADD_REGION_SET, { input: { id, ...more } })).addRegionSet,
    /** `where` is a box, a selector, or a list of selectors. The first series' fields are at the top of the result. */
    async fetch(variables, where, time?, more = {}) {
      const regions = typeof where[0] === "number" ? [{ bbox: where }] : [where].flat();
      const { fetch: result } = await ask(FETCH, { variables: [variables].flat(), regions, time, ...more });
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
