import { readdirSync, statSync, truncateSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { range } from "../../src/arrays.ts";
import { checkLiteral, parseHost } from "../../src/sources/http/address-rule.ts";
import { dapError, monthDays, useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";
import { scratchFolder } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { prepareHome } from "../support/homes.ts";
import { serve, tidegateProcess } from "../support/processes.ts";

const [archive, other] = [useArchive(), useArchive()];
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const folder = scratchFolder();
const redirect = (location, headers = {}) => ({ status: 302, headers: { location, ...headers } });

let homes = 0;
async function fetchMeans(address, env = {}, ...flags) {
  const home = { TIDEGATE_HOME: folder.path(`home${homes++}`), NETRC: folder.path("none") };
  const result = await tidegateProcess(["fetch", `${address}#temp`, "--bbox=1,40,2,41", ...flags], {
    env: { ...home, ...env },
  });
  return { ...result, means: result.rows.slice(1).map((row) => Number(row[4])) };
}

describe("the address rule", () => {
  test("holds for a source, by name as by number, for a redirect and for a catalog's link", async () => {
    const address = other.serve("a.nc", rampDataset([0]));
    await refused(gateway.add(address), "FORBIDDEN", `--allow-host ${other.host}`);
    await refused(gateway.add(address.replace("127.0.0.1", "localhost")), "FORBIDDEN", "--allow-host");
    await refused(gateway.addRegions("r", { source: `${other.url}/areas.geojson` }), "FORBIDDEN");
    archive.intercept = () => redirect(`${address}.dds`);
    await refused(gateway.add(`${archive.url}/thredds/dodsC/a.nc`), "FORBIDDEN");
    archive.intercept = () => ({
      status: 200,
      body: `<catalog><catalogRef href="${other.url}/thredds/catalog/catalog.xml"/></catalog>`,
    });
    await refused(gateway.add(`${archive.url}/thredds/catalog.xml`), "FORBIDDEN");
    archive.intercept = () => redirect("file:///data/a.nc");
    await refused(gateway.add(`${archive.url}/thredds/dodsC/a.nc`), "SOURCE_FAILED", "not http");
    expect(other.requests).toEqual([]);
  });

  // The rule alone is asked here: nothing is connected to.
  test.each([
    "10.1.2.3",
    "192.168.0.1",
    "169.254.0.1",
    "100.64.0.1",
    "0.0.0.0",
    "0x7f.1",
    "[::1]",
    "[::ffff:10.0.0.1]",
    "[fd00::1]",
  ])("%s is private", (host) => {
    const url = new URL(`http://${host}/`);
    expect(() => checkLiteral(url, [])).toThrow("--allow-host");
    expect(() => checkLiteral(url, [parseHost("10.9.9.9")])).toThrow("--allow-host");
  });

  test("a server reads what the command line added, and refreshes it on schedule", async () => {
    const put = (length) => other.serve("own.nc", rampDataset(monthDays(length)));
    const home = prepareHome(folder.path("served"));
    const server = await serve(["--home", home]);
    expect((await tidegateProcess(["add", "own", put(2), "--refresh-every", "1s", "--home", home])).code).toBe(0);
    const means = async () => (await server.fetch("own/temp", [1, 40, 2, 41])).mean;
    expect(await means()).toEqual([1, 101]);
    put(3);
    await vi.waitFor(async () => expect(await means()).toEqual([1, 101, 201]), { timeout: 20_000, interval: 200 });
    await refused(server.add(put(3)), "FORBIDDEN");
  });
});

describe("logins", () => {
  const basic = `Basic ${btoa("ann:s3cr3t word")}`;
  const guard =
    (wanted) =>
    ({ headers }) =>
      headers.authorization === wanted ? undefined : dapError(401, `Bad login ${headers.authorization}`);

  test("come from .netrc or settings, and show in no message", async () => {
    const address = archive.serve("private.nc", rampDataset([0]));
    const NETRC = folder.write(
      "netrc",
      '# mine\nmachine example.org login x password y\nmachine 127.0.0.1\n  login ann password "s3cr3t word"\n',
    );
    archive.intercept = guard(basic);
    expect((await fetchMeans(address, { NETRC })).means).toEqual([1]);
    archive.intercept = guard("Bearer t0ken");
    expect((await fetchMeans(address, { TIDEGATE_LOGINS: `${archive.host}=bearer:t0ken` })).means).toEqual([1]);
    const { stderr } = await fetchMeans(address, { NETRC });
    expect(stderr).toMatch(/401.*Bad login.*\.netrc/);
    expect(stderr).not.toContain(basic.slice(6));
    const inAddress = await fetchMeans(address.replace("//", "//ann:s3cr3t@"));
    expect(inAddress.stderr).toContain(".netrc");
    expect(inAddress.stderr).not.toContain("s3cr3t");
  });

  test("go only to their own host, through a round trip like Earthdata's", async () => {
    archive.intercept = ({ path, query, headers }) => {
      if (path === "/callback") return redirect(query, { "set-cookie": "pass=1; Path=/" });
      return headers.cookie === "pass=1" ? undefined : redirect(`${other.url}/authorize?${path}`);
    };
    other.intercept = (request) =>
      guard(`Basic ${btoa("ann:pw")}`)(request) ?? redirect(`${archive.url}/callback?${request.query}`);
    expect(
      (await fetchMeans(archive.serve("nasa.nc", rampDataset([0])), { TIDEGATE_LOGINS: `${other.host}=ann:pw` })).means,
    ).toEqual([1]);
    expect(archive.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    expect(other.requests).toHaveLength(1);
  });
});

test("the proxy variables are honoured", async () => {
  // The archive's routes also answer the absolute addresses that a proxy is sent.
  const [address] = [archive, other].map((server) => server.serve("p.nc", rampDataset([0])));
  expect((await fetchMeans(address, { HTTP_PROXY: other.url })).means).toEqual([1]);
  expect([archive.requests.length, other.requests[0].path]).toEqual([0, `${address}.dds`]);
  other.requests.length = 0;
  expect((await fetchMeans(address, { http_proxy: other.url, NO_PROXY: "127.0.0.1" })).means).toEqual([1]);
  expect(other.requests).toEqual([]);
});

describe("the download cache", () => {
  test("spares a repeated or resumed question, but never serves a changed or damaged file", async () => {
    const env = { TIDEGATE_HOME: folder.path("cached") };
    const put = (first) =>
      range(3).map((month) =>
        archive.serve(`kept/${month}.nc`, rampDataset(monthDays(1, month), { first: first + month })),
      );
    const run = async () => {
      archive.requests.length = 0;
      const { means } = await fetchMeans(`${archive.url}/thredds/catalog/kept/catalog.html`, env);
      return [means, archive.valueRequests().length];
    };
    put(0);
    archive.intercept = ({ path, isValues }) =>
      isValues && path.includes("2.nc") ? dapError(403, "Not now") : undefined;
    expect(await run()).toEqual([[], 3]);
    archive.intercept = undefined;
    expect(await run()).toEqual([[1, 101, 201], 1]);
    expect(await run()).toEqual([[1, 101, 201], 0]);
    for (const name of readdirSync(folder.path("cached", "cache")))
      truncateSync(folder.path("cached", "cache", name), 60);
    expect(await run()).toEqual([[1, 101, 201], 3]);
    put(5);
    expect(await run()).toEqual([[501, 601, 701], 3]);
  });

  test("stays within its size", async () => {
    for (const month of range(30)) archive.serve(`many/${month}.nc`, rampDataset(monthDays(1, month)));
    const { means } = await fetchMeans(`${archive.url}/thredds/catalog/many/`, {
      TIDEGATE_HOME: folder.path("small"),
      TIDEGATE_CACHE_MB: "0.1",
    });
    const sizes = readdirSync(folder.path("small", "cache")).map(
      (name) => statSync(folder.path("small", "cache", name)).size,
    );
    expect(means).toHaveLength(30);
    // Each of these entries takes one block of 4096 bytes.
    expect(sizes.length).toBeGreaterThan(0);
    expect(sizes.length * 4096).toBeLessThanOrEqual(100_000);
  });
});
