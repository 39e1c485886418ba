import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../support/files.ts";
import { serviceScenarios } from "../support/service.ts";

const folder = scratchFolder();
let homes = 0;

serviceScenarios(() => {
  const home = folder.path(`home-${homes++}`);
  const lock = join(home, "postgres", "cluster", "data", "postmaster.pid");
  // Its users start it again at once, so there is no time away to look at.
  const crash = () => process.kill(Number.parseInt(readFileSync(lock, "utf8"), 10), "SIGKILL");
  return { env: { TIDEGATE_HOME: home }, crash };
});
