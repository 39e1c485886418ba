import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { connect } from "../../db/connect.ts";
import { packagePath } from "../../src/package-root.ts";
import { fixture, scratchFolder } from "../support/files.ts";
import { prepareHome } from "../support/homes.ts";
import { ADD_DATASET, DATASETS } from "../support/operations.ts";
import { serve, tidegateProcess } from "../support/processes.ts";
import { near, weightedMean } from "../support/shapes.ts";

const folder = scratchFolder();
const lockOf = (home) => join(home, "postgres", "cluster", "data", "postmaster.pid");
const lockLines = (home) => readFileSync(lockOf(home), "utf8").split("\n");
const ids = async (server) => (await server.ask(DATASETS, {})).datasets.nodes.map(({ id }) => id);
const add = async (id, ...flags) =>
  expect(await tidegateProcess(["add", id, fixture("ramp.nc"), ...flags])).toMatchObject({ code: 0, stderr: "" });

async function openingQuery(server) {
  const page = await (await fetch(`${server.url()}/graphql`, { headers: { accept: "text/html" } })).text();
  expect(page).not.toMatch(/<(script|link)[^>]+(src|href)="(https?:)?\/\//);
  return JSON.parse(/"query":("(?:[^"\\]|\\.)*")/.exec(page.slice(-5000))[1]);
}

test("the demo opens on a query that runs", async () => {
  const server = await serve(["--demo", "--home", prepareHome(folder.path("demo"))]);
  const { fetch: result } = await server.ask(await openingQuery(server));
  const rows = readFileSync(packagePath("demo", "data", "nino.csv"), "utf8").match(/^1983,[123],.*/gm);
  const winter = weightedMean(rows.map((row, i) => [[31, 28, 31][i], Number(row.split(",")[2])]));
  expect(result.periods[1].label).toBe("1983");
  expect(result.series[2].mean[1]).toEqual(near(winter));
  expect(result.series.flatMap(({ mean }) => mean)).not.toContain(null);
  expect(result.warnings).toEqual([]);
});

test("a token is made and shown at first start only", async () => {
  const home = folder.path("token");
  const first = await serve(["--home", home], { TIDEGATE_ADMIN_TOKEN: "" });
  const token = readFileSync(join(home, "admin-token"), "utf8").trim();
  expect(await first.ask(await openingQuery(first))).toEqual({ datasets: { nodes: [] }, regionSets: [] });
  expect((await first.stop()).stdout).toContain(token);
  expect(statSync(join(home, "admin-token")).mode & 0o077).toBe(0);
  const second = await serve(["--home", home], { TIDEGATE_ADMIN_TOKEN: "", TIDEGATE_ALLOW_PATH: fixture() });
  await second.ask(ADD_DATASET, { input: { id: "ramp", sources: [fixture("ramp.nc")] } }, token);
  expect((await second.stop()).stdout).not.toContain(token);
});

describe("the embedded Postgres", () => {
  test("is shared with the command line, and stopped by its last user", async () => {
    const home = folder.path("shared");
    const [server] = await Promise.all([serve(["--home", home]), add("a", "--home", home), add("b", "--home", home)]);
    expect(await ids(server)).toEqual(["a", "b"]);
    await add("c", "--home", home);
    expect((await server.fetch("c/temp", [1, 40, 2, 41], { to: "2010-01" })).mean).toEqual(near([1]));
    expect((await server.stop()).code).toBe(0);
    expect(existsSync(lockOf(home))).toBe(false);
  });

  test("lets its last user go when the next one starts it again at once", async () => {
    const home = prepareHome(folder.path("handed-on"));
    let user = await connect(() => home, undefined);
    for (let turn = 0; turn < 5; turn++) {
      const [server] = lockLines(home);
      const leaving = user.close();
      await vi.waitFor(() => expect(existsSync(lockOf(home))).toBe(false), { timeout: 30_000, interval: 1 });
      [user] = await Promise.all([connect(() => home, undefined), leaving]);
      expect(lockLines(home)[0]).not.toBe(server);
    }
    await user.close();
  });

  test("comes back with its rows after kill -9 of the gateway, of itself, or of both", async () => {
    const home = prepareHome(folder.path("killed"));
    const killPostgres = () => process.kill(Number(lockLines(home)[0]), "SIGKILL");
    let server = await serve(["--home", home]);
    await add("a", "--home", home);
    await server.stop("SIGKILL");
    server = await serve(["--home", home]);
    expect(await ids(server)).toEqual(["a"]);

    killPostgres();
    await vi.waitFor(async () => expect(await ids(server)).toEqual(["a"]), { timeout: 30_000, interval: 200 });

    await server.stop("SIGKILL");
    killPostgres();
    server = await serve(["--home", home]);
    expect(await ids(server)).toEqual(["a"]);
    await server.stop();
    expect(existsSync(lockOf(home))).toBe(false);
  });
});

test("DATABASE_URL selects another server, and its password is never shown", async () => {
  const owner = prepareHome(folder.path("owner"));
  const other = folder.path("other");
  const server = await serve(["--home", owner]);
  const password = readFileSync(join(owner, "postgres", "cluster", "password"), "utf8");
  const run = (secret) =>
    tidegateProcess(["add", "far", fixture("ramp.nc"), "--home", other], {
      env: { DATABASE_URL: `postgres://tidegate:${secret}@127.0.0.1:${lockLines(owner)[3]}/postgres` },
    });
  expect((await run(password)).code).toBe(0);
  expect(await ids(server)).toEqual(["far"]);
  expect(existsSync(join(other, "postgres"))).toBe(false);
  const { stderr } = await run("not-the-secret");
  expect(stderr).toMatch(/SOURCE_FAILED.*authentication failed.*DATABASE_URL/);
  expect(stderr).not.toContain("not-the-secret");
});
