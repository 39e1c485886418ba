import * as operations from "./generated/graphql.js";

export interface ClientOptions {
  /** Sent as a Bearer header. */
  token?: string;
}

/** A query as text. One from GraphQL Code Generator brings its types along. */
type Query<Result, Variables> = string | { toString(): string; __apiType?: (variables: Variables) => Result };

type Call<Variables, Result> = (variables: Variables, signal?: AbortSignal) => Promise<Result>;

/** A call that fails throws an Error with the API's `code`. */
export interface Client {
  fetch: Call<operations.FetchQueryVariables, operations.FetchQuery["fetch"]>;
  sample: Call<operations.SampleQueryVariables, operations.SampleQuery["sample"]>;
  datasets: Call<operations.DatasetsQueryVariables, operations.DatasetsQuery["datasets"]>;
  regions: Call<operations.RegionsQueryVariables, operations.RegionsQuery["regions"]>;
  /** Any other operation. Variables that are files are uploaded. */
  request<Result = unknown, Variables extends object = object>(
    query: Query<Result, Variables>,
    variables?: Variables,
    signal?: AbortSignal,
  ): Promise<Result>;
}

function bodyOf(query: string, variables: object): string | FormData {
  const files = Object.entries(variables).filter(([, value]) => value instanceof Blob);
  if (files.length === 0) return JSON.stringify({ query, variables });
  const form = new FormData();
  form.set(
    "operations",
    JSON.stringify({ query, variables: { ...variables, ...Object.fromEntries(files.map(([name]) => [name, null])) } }),
  );
  form.set("map", JSON.stringify(Object.fromEntries(files.map(([name]) => [name, [`variables.${name}`]]))));
  for (const [name, file] of files) form.set(name, file);
  return form;
}

/** `url` is the gateway's /graphql. */
export function createClient(url: string | URL, { token }: ClientOptions = {}): Client {
  const request: Client["request"] = async <Result>(query: object | string, variables = {}, signal?: AbortSignal) => {
    const body = bodyOf(String(query), variables);
    const headers = {
      accept: "application/json",
      ...(typeof body === "string" && { "content-type": "application/json" }),
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const response = await fetch(url, { method: "POST", headers, body, signal });
    const { data, errors } = (await response.json().catch(() => ({}))) as {
      data?: Result;
      errors?: { message: string; extensions?: { code?: string } }[];
    };
    signal?.throwIfAborted();
    if (data && !errors) return data;
    const [{ message = `The gateway answered ${response.status}.`, extensions = {} } = {}] = errors ?? [];
    throw Object.assign(new Error(message), { code: extensions.code ?? "SOURCE_FAILED" });
  };
  return {
    request,
    fetch: async (variables, signal) => (await request(operations.FetchDocument, variables, signal)).fetch,
    sample: async (variables, signal) => (await request(operations.SampleDocument, variables, signal)).sample,
    datasets: async (variables, signal) => (await request(operations.DatasetsDocument, variables, signal)).datasets,
    regions: async (variables, signal) => (await request(operations.RegionsDocument, variables, signal)).regions,
  };
}
