import { readFileSync, rmSync } from "node:fs";
import { request } from "node:http";
import { getIntrospectionQuery } from "graphql";
import { beforeAll, expect, test, vi } from "vitest";
import { range } from "../../src/arrays.ts";
import { LIMITS } from "../../src/limits.ts";
import { graphql } from "../generated/index.js";
import { monthDays, useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";
import { addressOf, faultOf } from "../support/downloads.ts";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { useHome } from "../support/homes.ts";
import { FETCH } from "../support/operations.ts";
import { serve } from "../support/processes.ts";
import { polygon } from "../support/shapes.ts";

const archive = useArchive();
const home = useHome();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const BOX = [0, 40, 4, 43];

const COST = graphql(`
  query Cost($variables: [ID!]!, $regions: [RegionSelector!]!) {
    fetchCost(variables: $variables, regions: $regions) { values results cost limit }
  }
`);

const post = (body, more = {}) =>
  fetch(`${gateway.url()}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    ...more,
  });
const many = (count, text) => range(count).map(text).join(" ");

beforeAll(() => gateway.add(fixture("ramp.nc"), { id: "ramp" }));

test.each([
  ["depth", `{ ${"a { ".repeat(20)} b ${"}".repeat(20)} }`],
  ["nested", `{ ${"a { ".repeat(30_000)} b ${"}".repeat(30_000)} }`],
  ["aliases", `{ ${many(201, (i) => `a${i}: __typename`)} }`],
  ["fields", `{ ...f0 } ${many(40, (i) => `fragment f${i} on Query { ...f${i + 1} ...f${i + 1} __typename }`)}`],
  ["fields", `{ __typename } fragment unused on Query { ${"__typename ".repeat(2001)} }`],
  ["fields", `{ ${many(2001, (i) => `...f${i}`)} }`],
  ["too long", `{ a(b: [${"1 ".repeat(200_000)}]) }`],
])("a query is refused before it is validated: %s (%#)", async (words, query) => {
  await refused(gateway.ask(query), "LIMIT_EXCEEDED", words);
});

test("introspection is within the limits", async () => {
  expect((await gateway.ask(getIntrospectionQuery())).__schema.queryType.name).toBe("Query");
});

test("periods and vertices are limited", async () => {
  await refused(
    gateway.fetch("ramp/temp", BOX, { from: "0001", to: "9000", step: "DAY" }),
    "LIMIT_EXCEEDED",
    "periods",
  );
  const ring = range(LIMITS.vertices + 1).map((i) => [i % 2, i % 3]);
  await refused(gateway.fetch("ramp/temp", { geometry: polygon(ring) }), "LIMIT_EXCEEDED", "vertices");
});

test("so are the points of frames, and an address's length", async () => {
  const frame = '{ individual: "a", lon: 1, lat: 41, start: "2010-01-01", length: "9000d", resolution: "1s" }';
  const frames = `{ sampleFrames(variables: ["ramp/temp"], frames: [${frame}]) { __typename } }`;
  await refused(gateway.ask(frames), "LIMIT_EXCEEDED", "10,000,000");
  const points = many(1000, () => '{ lon: 1, lat: 41, time: "2010-01-15" }');
  const sample = `{ sample(variables: ["ramp/temp"], points: [${points}]) { downloadUrl } }`;
  await refused(gateway.ask(sample), "LIMIT_EXCEEDED", "address", "job");
});

test("past the limit of open requests the gateway says that it is busy, until they end", async () => {
  const headers = { "content-type": "application/json", "content-length": 100 };
  const open = range(LIMITS.openRequests).map(() =>
    request(`${gateway.url()}/graphql`, { method: "POST", headers, agent: false }).on("error", () => {}),
  );
  for (const one of open) one.flushHeaders();
  const status = (wanted) =>
    vi.waitFor(async () => expect((await post({ query: "{ __typename }" })).status).toBe(wanted), { timeout: 30_000 });
  await status(503).finally(() => open.forEach((one) => void one.destroy()));
  await status(200);
});

test("the distance around a point is limited", async () => {
  const query =
    '{ sample(variables: ["ramp/temp"], points: [{ lon: 1, lat: 41, time: "2010-01-15" }], radiusKm: 1001) { __typename } }';
  await refused(gateway.ask(query), "LIMIT_EXCEEDED", "distance");
});

test.each([
  ["application/json", true],
  ["application/json", false],
  ["multipart/form-data; boundary=b", true],
  ["multipart/form-data; boundary=b", false],
])("a body of %s is limited (length stated: %s)", async (type, isStated) => {
  const length = LIMITS.requestBytes + 1;
  const headers = { "content-type": type, ...(isStated && { "content-length": length }) };
  const sending = request(`${gateway.url()}/graphql`, { method: "POST", headers });
  const answered = new Promise((resolve, reject) => sending.on("response", resolve).on("error", reject));
  sending.write('--b\r\ncontent-disposition: form-data; name="0"; filename="a.csv"\r\n\r\n');
  if (!isStated) sending.end(Buffer.alloc(length, " "));
  const response = await answered;
  const { errors } = JSON.parse(Buffer.concat(await response.toArray()).toString());
  sending.destroy();
  expect([response.statusCode, errors[0].extensions?.code], errors[0].message).toEqual([413, "LIMIT_EXCEEDED"]);
});

test.each(["query", "fetch.csv", "subset.nc"])("a client that leaves a %s stops its reads", async (kind) => {
  const { id } = await gateway.add(archive.serve(`${kind}.nc`, rampDataset(monthDays(3))));
  archive.intercept = ({ isValues }) => (isValues ? new Promise(() => {}) : undefined);
  const [leaving, variables] = [new AbortController(), { variables: [`${id}/temp`], regions: [{ bbox: BOX }] }];
  const parameters = kind === "subset.nc" ? { variable: `${id}/temp`, bbox: BOX } : variables;
  const asking =
    kind === "query"
      ? post({ query: String(FETCH), variables }, { signal: leaving.signal })
      : fetch(addressOf(gateway.url(), kind, parameters), { signal: leaving.signal });
  await vi.waitFor(() => expect(archive.valueRequests()).not.toEqual([]), 20_000);
  leaving.abort();
  await expect(asking).rejects.toThrow("aborted");
  await vi.waitFor(() => expect(archive.open).toBe(0), 20_000);
});

test("a reader is told of a vanished file, but not where it was", async () => {
  const path = gateway.files.write("gone.nc", readFileSync(fixture("ramp.nc")));
  const { id } = await gateway.add(path);
  rmSync(path);
  const variables = { variables: [`${id}/temp`], regions: [{ bbox: BOX }] };
  for (const reply of [
    post({ query: String(FETCH), variables }),
    fetch(addressOf(gateway.url(), "fetch.csv", variables)),
  ]) {
    const text = await (await reply).text();
    expect(text).toMatch(/gone\.nc.*SOURCE_FAILED/);
    expect(text).not.toContain(gateway.files.path());
    expect(text).not.toMatch(/stack|\.[jt]s:\d/);
  }
});

test("a long reply, which is streamed, is the short ones joined", async () => {
  const regions = range(6).map((i) => ({ bbox: [0, 40, 1 + i / 2, 42], label: `"é🌊\\${i}` }));
  const ask = (some) =>
    post({ query: String(FETCH), variables: { variables: ["ramp/temp"], regions: some, time: { step: "DAY" } } });
  const [long, ...short] = await Promise.all([regions, ...regions.map((region) => [region])].map(ask));
  expect([long, short[0]].map(({ headers }) => headers.has("content-length"))).toEqual([false, true]);
  const parts = await Promise.all(short.map(async (reply) => (await reply.json()).data.fetch));
  const joined = { ...parts[0], series: parts.flatMap(({ series }) => series) };
  expect(await long.text()).toBe(JSON.stringify({ data: { fetch: joined } }));
});

test("cost, read token, origins and rate are settings", async () => {
  const server = await serve(["--home", home.path(), "--allow-host", archive.host], {
    TIDEGATE_MAX_COST: "3035",
    TIDEGATE_READ_TOKEN: "reader",
    TIDEGATE_CORS: "https://a.example, https://b.example",
    TIDEGATE_RATE: "12",
  });
  await server.add(archive.serve("cost.nc", rampDataset(monthDays(3))), { id: "far" });
  const question = { variables: ["far/temp"], regions: [{ bbox: BOX }] };
  archive.requests.length = 0;
  expect((await server.ask(COST, question)).fetchCost).toEqual({ values: 36, results: 3, cost: 3036, limit: 3035 });
  await refused(server.ask(FETCH, question), "LIMIT_EXCEEDED", "job");
  expect(archive.valueRequests()).toEqual([]);

  const url = addressOf(server.url(), "fetch.csv", { ...question, time: { to: "2010-01" } });
  const statusOf = async (more, headers = {}) => (await fetch(url + more, { headers })).status;
  expect([
    await statusOf(""),
    await statusOf("&token=wrong"),
    await statusOf("&token=reader"),
    await statusOf("", { authorization: "Bearer reader" }),
    await statusOf("", { authorization: `Basic ${btoa("anyone:reader")}` }),
  ]).toEqual([401, 401, 200, 200, 200]);
  await refused(server.ask(COST, question, "wrong"), "FORBIDDEN", "token");
  await refused(server.ask('mutation { removeDataset(id: "far") }', {}, "reader"), "FORBIDDEN");

  const allowed = async (origin) =>
    (await fetch(url, { method: "OPTIONS", headers: { origin } })).headers.get("access-control-allow-origin");
  expect([await allowed("https://b.example"), await allowed("https://c.example")]).toEqual(["https://b.example", null]);

  const burst = await Promise.all(range(13).map(() => fetch(url)));
  const slowed = burst.find(({ status }) => status === 429);
  expect(Number(slowed.headers.get("retry-after"))).toBeGreaterThan(0);
  expect((await faultOf(slowed)).code).toBe("LIMIT_EXCEEDED");
});

test("behind a proxy each client has its own rate, whatever it says of itself", async () => {
  const server = await serve(["--home", home.path()], {
    TIDEGATE_RATE: "1",
    TIDEGATE_PROXIES: "1",
    TIDEGATE_READ_TOKEN: "reader",
  });
  const statuses = [];
  for (const chain of ["192.0.2.1", "192.0.2.2", "192.0.2.9, 192.0.2.1"])
    statuses.push((await fetch(`${server.url()}/client.js`, { headers: { "x-forwarded-for": chain } })).status);
  expect(statuses).toEqual([200, 200, 429]);
});
