import { join } from "node:path";
import { type Cost, columnOf, PYTHON, TIDEGATE, timed } from "./processes.ts";

// The peer works on a sphere, and on the mesh it shares a cut triangle evenly among its nodes.
const TOLERANCES = { counties: 1e-3, coast: 1e-3, mesh: 5e-3, points: 1e-9 };

export type Job = keyof typeof TOLERANCES;

export const JOBS = Object.keys(TOLERANCES) as Job[];

const inputsOf = (folder: string, job: Job): string[] =>
  (job === "points" ? ["counties.nc", "points.csv"] : [`${job}.nc`, `${job}.geojson`]).map((name) =>
    join(folder, name),
  );

export function runOurs(folder: string, job: Job): Cost {
  const [data, where] = inputsOf(folder, job);
  const command = job === "points" ? ["match", where, `${data}#value`] : ["fetch", `${data}#value`, "--regions", where];
  return timed([...TIDEGATE, ...command], join(folder, "ours.csv"));
}

function checkAgreement(folder: string, job: Job): void {
  const titles =
    job === "points"
      ? [["value", "value"]]
      : [
          ["value_mean", "mean"],
          ["value_missing_fraction", "missing_fraction"],
        ];
  for (const [ourTitle, theirTitle] of titles) {
    const [ours, theirs] = [
      columnOf(join(folder, "ours.csv"), ourTitle),
      columnOf(join(folder, "peer.csv"), theirTitle),
    ];
    const differs = (value: number, row: number): boolean =>
      Number.isNaN(value) !== Number.isNaN(theirs[row]) || Math.abs(value - theirs[row]) > TOLERANCES[job];
    const row = ours.length === theirs.length ? ours.findIndex(differs) : 0;
    if (row >= 0)
      throw new Error(
        `${job}: row ${row + 1} of ${ours.length} has ${ourTitle} ${ours[row]}, and the peer's of ${theirs.length} has ${theirs[row]}`,
      );
  }
}

export const middle = (costs: Cost[]): Cost => ({
  seconds: costs.map(({ seconds }) => seconds).sort((a, b) => a - b)[(costs.length - 1) >> 1],
  megabytes: Math.max(...costs.map(({ megabytes }) => megabytes)),
});

/** Whole processes in turn, with the files in the page cache. No time is reported unless the numbers agree. */
export function benchJob(folder: string, job: Job, peer: string, rounds: number): void {
  const [ours, theirs]: Cost[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    theirs.push(timed([PYTHON, peer, ...inputsOf(folder, job)], join(folder, "peer.csv")));
    ours.push(runOurs(folder, job));
  }
  checkAgreement(folder, job);
  const [{ seconds, megabytes }, other] = [middle(ours), middle(theirs)];
  console.log(
    `${job}: ${seconds} s and ${megabytes} MB; the peer ${other.seconds} s; ${(other.seconds / seconds).toFixed(1)}× as fast`,
  );
}
