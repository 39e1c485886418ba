import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Cluster } from "../../db/cluster.ts";
import { scratchFolder } from "../support/files.ts";
import { prepareHome } from "../support/homes.ts";
import { serviceScenarios } from "../support/service.ts";

const folder = scratchFolder();
let homes = 0;

serviceScenarios(async ({ isFirstStart }) => {
  const home = folder.path(`home-${homes++}`);
  if (isFirstStart) {
    // The processes race to start Postgres and to create the tables. server.test.ts covers the race to run initdb.
    mkdirSync(home);
    await new Cluster(home).create();
  } else {
    prepareHome(home);
  }
  const lock = join(home, "postgres", "cluster", "data", "postmaster.pid");
  // The gateway restarts the embedded Postgres at once, so there is no outage during which to run checks.
  const crash = () => process.kill(Number.parseInt(readFileSync(lock, "utf8"), 10), "SIGKILL");
  return { env: { TIDEGATE_HOME: home }, crash };
});
