// npm run bench -- [counties|coast|mesh|points|server|scale]… [--data FOLDER] [--peer SCRIPT] [--rounds N]
import { execFileSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { benchJob, JOBS, middle, runOurs } from "./jobs.ts";
import { here, PYTHON } from "./processes.ts";
import { benchServer } from "./server.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: "string", default: join(tmpdir(), "tidegate-bench") },
    peer: { type: "string", default: here("peer.py") },
    rounds: { type: "string", default: "3" },
  },
});
const parts = positionals.length > 0 ? positionals : [...JOBS, "server"];
const rounds = Number(values.rounds);

const generate = (...args: string[]): void =>
  void execFileSync(PYTHON, [here("make-workloads.py"), ...args], { stdio: "inherit" });

/** Ten times the steps. Each archive takes up to 6 GB while it is used. */
function benchScale(): void {
  for (const job of ["coast", "mesh"] as const) {
    const [one, ten] = ["1", "10"].map((scale) => {
      const folder = join(values.data, `times-${scale}`);
      generate(folder, scale, job);
      const cost = middle(Array.from({ length: rounds }, () => runOurs(folder, job)));
      rmSync(folder, { recursive: true });
      return cost;
    });
    console.log(
      `${job}, ten times the steps: ${(ten.seconds / one.seconds).toFixed(1)}× the time, ${(ten.megabytes / one.megabytes).toFixed(2)}× the memory`,
    );
  }
}

if (!existsSync(join(values.data, "points.csv"))) generate(values.data);
for (const job of JOBS.filter((job) => parts.includes(job))) benchJob(values.data, job, values.peer, rounds);
if (parts.includes("server")) await benchServer(values.data);
if (parts.includes("scale")) benchScale();
