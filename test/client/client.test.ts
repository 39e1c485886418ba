import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createClient } from "../../src/client/client.ts";
import { createHandler, type Handler } from "../../src/index.ts";
import { TOKEN } from "../support/client.ts";
import { scratchFolder } from "../support/files.ts";
import { refused } from "../support/gateway.ts";
import { prepareHome } from "../support/homes.ts";
import { ninoIn } from "../support/nino.ts";
import { boxArea, near } from "../support/shapes.ts";

const home = scratchFolder();
let handler: Handler;
let base: string;
// Another site, which has the gateway under /ocean.
const site = createServer((request, response) => {
  if (!request.url?.startsWith("/ocean/")) return void response.writeHead(404).end("Not here");
  request.url = request.url.slice("/ocean".length);
  handler(request, response);
});
const client = (token?: string) => createClient(`${base}/graphql`, { token });
const QUESTION = {
  variables: ["demo-nino/nino12"],
  regions: [{ set: "demo-areas", names: ["Haida Gwaii"] }],
  time: { from: "1983", to: "1983" },
};

beforeAll(async () => {
  await new Promise<void>((resolve) => site.listen(0, "127.0.0.1", resolve));
  base = `http://127.0.0.1:${(site.address() as AddressInfo).port}/ocean`;
  handler = await createHandler({ home: prepareHome(home.path()), adminToken: TOKEN, publicUrl: base, demo: true });
}, 120_000);
afterAll(async () => {
  site.close().closeAllConnections();
  await handler?.close();
});

test("the package exports the handler and the client, and no more", async () => {
  expect(Object.keys(await import("tidegate"))).toEqual(["createHandler"]);
  expect(Object.keys(await import("tidegate/client"))).toEqual(["createClient"]);
});

test("the client fetches, samples, searches and lists regions", async () => {
  expect((await client().fetch(QUESTION)).series[0].mean).toEqual(near(ninoIn(1983)));
  const points = [{ lon: -130, lat: 50, time: "1983-02-15" }];
  expect((await client().sample({ variables: QUESTION.variables, points })).columns[0].values).toEqual([
    ninoIn(1983)[1],
  ]);
  expect((await client().datasets({ search: "nino12" })).nodes).toMatchObject([{ id: "demo-nino" }]);
  expect(await client().regions({ select: [{ bbox: [0, 0, 1, 1] }] })).toMatchObject([
    { areaKm2: near(boxArea(0, 0, 1, 1)) },
  ]);
});

test("the client sends its token, throws coded errors, and can be cancelled", async () => {
  expect(await client(TOKEN).request("{ submissions { id } }")).toEqual({ submissions: [] });
  await refused(client().request("{ submissions { id } }"), "FORBIDDEN");
  await refused(client().fetch({ ...QUESTION, variables: ["none/x"] }), "NOT_FOUND", "none");
  await refused(createClient(new URL("/graphql", base)).datasets({}), "SOURCE_FAILED", "404");
  await expect(client().fetch(QUESTION, AbortSignal.abort())).rejects.toMatchObject({ name: "AbortError" });
});

test("under a path, the handler serves the page's files, and links that work", async () => {
  const page = await (await fetch(`${base}/`)).text();
  const links = [...page.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, link]) => link);
  expect(links).not.toEqual([]);
  for (const link of [...links, "client.js"]) expect((await fetch(new URL(link, `${base}/`))).status, link).toBe(200);
  const { fetch: result } = await client().request<{ fetch: { downloadUrl: string } }>(
    "query ($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector) { fetch(variables: $variables, regions: $regions, time: $time) { downloadUrl } }",
    QUESTION,
  );
  expect(await (await fetch(result.downloadUrl)).text()).toContain(`1983,1,${ninoIn(1983)[0]},`);
});

test("the handler's worker runs jobs", async () => {
  const { submitFetch } = await client().request<{ submitFetch: { id: string } }>(
    "mutation ($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector) { submitFetch(variables: $variables, regions: $regions, time: $time) { id } }",
    QUESTION,
  );
  await expect
    .poll(() => client().request("query ($id: ID!) { job(id: $id) { state } }", submitFetch), { timeout: 30_000 })
    .toEqual({ job: { state: "DONE" } });
});
