import { type Command, InvalidArgumentError, Option } from "commander";
import { badInput } from "../errors.ts";
import { running, subcommand } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { printResult } from "./terminal.ts";

const load = () => import("./run-jobs.ts");

export const jobsAtOnceOption = (): Option =>
  new Option("--jobs <number>", "how many jobs to run at once")
    .env("TIDEGATE_JOBS")
    .default(1)
    .argParser((text) => {
      if (/^\d{1,2}$/.test(text)) return Number(text);
      throw new InvalidArgumentError("Give a number from 0 to 99.");
    });

async function worker(invocation: Invocation, { jobs }: { jobs: number }): Promise<void> {
  if (jobs === 0) throw badInput("A worker with --jobs or TIDEGATE_JOBS at 0 would do nothing. Give 1 or more.");
  (await import("../jobs/settings.ts")).checkJobSettings();
  const [catalog, { work }] = await Promise.all([invocation.catalog(), import("../jobs/worker.ts")]);
  await catalog.queue();
  printResult("The worker is waiting for jobs. Ctrl-C stops it.");
  await work(catalog, invocation.access, jobs);
}

export function addJobCommands(program: Command): void {
  subcommand(
    program,
    "worker",
    "Run jobs. Any number of workers can share one DATABASE_URL, or one home. Each must see the datasets' files at the same paths.",
    ["DATABASE_URL=postgres://tidegate@db/tidegate tidegate worker --jobs 2"],
  )
    .addOption(jobsAtOnceOption())
    .action(running(worker));
  const jobs = program
    .command("jobs")
    .description("List, follow and cancel jobs. Submit one with --job on fetch, match, compare, subset or index.");
  subcommand(jobs, "list", "List the jobs that have not expired.", ["tidegate jobs list"]).action(
    running(async (invocation) => (await load()).list(invocation)),
  );
  subcommand(jobs, "follow <id>", "Show a job's progress until it ends, and write its result.", [
    "tidegate jobs follow $(tidegate fetch oisst/sst --regions areas --job) --out sst.csv",
  ])
    .option("--out <file>", "write to this file instead of standard output")
    .action(
      running(async (invocation, id: string, flags: { out?: string }) => (await load()).follow(invocation, id, flags)),
    );
  subcommand(jobs, "cancel <id>", "Stop a job.", ["tidegate jobs cancel ID"]).action(
    running(async (invocation, id: string) => (await load()).cancel(invocation, id)),
  );
}
