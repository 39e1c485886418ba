import type { Command } from "commander";
import { badInput } from "../../errors.ts";
import { checkJobSettings } from "../../jobs/settings.ts";
import { runWorker } from "../../jobs/worker.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { jobsAtOnceOption } from "../options/job.ts";
import { printResult } from "../terminal.ts";

async function worker(invocation: Invocation, { jobs }: { jobs: number }): Promise<void> {
  if (jobs === 0) throw badInput("A worker with --jobs or TIDEGATE_JOBS at 0 would do nothing. Give 1 or more.");
  checkJobSettings();
  const catalog = await invocation.catalog();
  await catalog.queue();
  printResult("The worker is waiting for jobs. Ctrl-C stops it.");
  await runWorker(catalog, invocation.access, jobs);
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    "worker",
    "Run jobs. Any number of workers can share one DATABASE_URL, or one home. Each must see the datasets' files at the same paths.",
    ["DATABASE_URL=postgres://tidegate@db/tidegate tidegate worker --jobs 2"],
  )
    .addOption(jobsAtOnceOption())
    .action(running(worker));
}
