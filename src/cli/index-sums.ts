import type { Command } from "commander";
import { badInput } from "../errors.ts";
import { demoOption, repeated, running, subcommand } from "./command.ts";
import type { FetchFlags } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { withJobOptions } from "./job-options.ts";
import { depthOption } from "./model-options.ts";
import { printResult } from "./terminal.ts";

type IndexFlags = Pick<FetchFlags, "from" | "to" | "depth" | "skipFailedSources" | "job" | "webhook" | "email"> & {
  regions: string[];
};

async function index(invocation: Invocation, variables: string[], { regions, ...flags }: IndexFlags): Promise<void> {
  const catalog = await invocation.catalog();
  if (!catalog.store) throw badInput("TIDEGATE_STORE_MB is 0, so nothing can be stored. Give it room.");
  const { runFetch } = await import("./run-fetch.ts");
  for (const id of variables) {
    await catalog.variable(id);
    await runFetch(invocation, [id], {
      ...flags,
      sets: regions.map((set) => ({ regions: set })),
      step: "ALL",
      isIndexing: true,
    });
    if (!flags.job) printResult(`Indexed ${id} over ${regions.join(", ")}.`);
  }
}

export function addIndex(program: Command): void {
  const command = subcommand(
    program,
    "index <variable...>",
    "Store weights and partial sums ahead of time. Later questions about these variables and regions, over any periods, then read no values. Run again after a refresh, it reads only what is new or changed.",
    ["tidegate index oisst/sst --regions areas", "tidegate index fvcom/temp --regions bays --depth bottom --from 2020"],
  )
    .addOption(demoOption())
    .requiredOption("--regions <set>", "a region set of the catalog; repeat for more", repeated)
    .addOption(depthOption())
    .option("--from <time>", "(default: the data's start)")
    .option("--to <time>", "(default: the data's end)")
    .option("--skip-failed-sources", "go on past a file that fails, with a warning");
  withJobOptions(command).action(running(index));
}
