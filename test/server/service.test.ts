import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/files.ts";
import { prepareHome } from "../support/homes.ts";
import { serviceScenarios } from "../support/service.ts";

const folder = scratchFolder();
let homes = 0;

serviceScenarios(({ isFirstStart }) => {
  const home = folder.path(`home-${homes++}`);
  if (!isFirstStart) prepareHome(home);
  const lock = join(home, "postgres", "cluster", "data", "postmaster.pid");
  // The gateway restarts the embedded Postgres at once, so there is no outage during which to run checks.
  const crash = () => process.kill(Number.parseInt(readFileSync(lock, "utf8"), 10), "SIGKILL");
  return { env: { TIDEGATE_HOME: home }, crash };
});
