import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdirSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { contentOf, fillCatalog, run } from "../support/backups.ts";
import { scratchFolder } from "../support/files.ts";
import { refused } from "../support/gateway.ts";
import { eventually } from "../support/jobs.ts";
import { DATASETS } from "../support/operations.ts";
import { serve, worker } from "../support/processes.ts";
import { serviceScenarios } from "../support/service.ts";

const folder = scratchFolder();
const BIN = `/usr/lib/postgresql/${Math.max(...readdirSync("/usr/lib/postgresql").map(Number))}/bin`;
const idOf = (flag) => Number(execFileSync("id", [flag, "postgres"]));
const user = process.getuid() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : {};
const postgres = (program, ...args) =>
  promisify(execFile)(`${BIN}/${program}`, args, { ...user, cwd: folder.path("pg") });

let [port, databases] = [0, 0];
const start = () =>
  postgres("pg_ctl", "start", "-wD", "data", "-l", "log", "-o", `-p ${port} -h 127.0.0.1 -c unix_socket_directories=`);
const halt = () => postgres("pg_ctl", "stop", "-wD", "data", "-m", "immediate");

beforeAll(async () => {
  mkdirSync(folder.path("pg"));
  if (user.uid) chownSync(folder.path("pg"), user.uid, user.gid);
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  ({ port } = probe.address());
  await new Promise((done) => probe.close(done));
  await postgres("initdb", "-D", "data", "-U", "tidegate", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync");
  await start();
});
afterAll(halt);

async function newCatalog() {
  const name = `catalog${databases++}`;
  await postgres("createdb", "-h", "127.0.0.1", "-p", String(port), "-U", "tidegate", name);
  return {
    env: { DATABASE_URL: `postgres://tidegate@127.0.0.1:${port}/${name}`, TIDEGATE_HOME: folder.path(name) },
    async crash(whileAway) {
      await halt();
      await whileAway().finally(start);
    },
  };
}

serviceScenarios(newCatalog);

test("while Postgres is away, a query says so and SIGTERM is still a clean stop", async () => {
  const { env, crash } = await newCatalog();
  const [gateway, other] = await Promise.all([serve([], env), worker([], env)]);
  await crash(async () => {
    await refused(gateway.ask(DATASETS, {}), "SOURCE_FAILED", "database");
    await eventually(() => expect(other.output.stderr).toContain("the queue cannot be reached"));
    expect(await Promise.all([gateway.stop(), other.stop()])).toMatchObject([{ code: 0 }, { code: 0 }]);
  });
});

test("a backup goes from the embedded server to Debian's and back", async () => {
  const [first, last] = ["first", "last"].map((name) => ({ TIDEGATE_HOME: folder.path(name) }));
  const [{ env: debian }, file] = [await newCatalog(), folder.path("backup.gz")];
  const content = await fillCatalog(first, folder);
  for (const [from, to] of [
    [first, debian],
    [debian, last],
  ]) {
    await run(from, "export", file);
    await run(to, "import", file);
    expect(await contentOf(to)).toEqual(content);
  }
});
