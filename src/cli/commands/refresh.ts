import type { Command } from "commander";
import { datasetIds } from "../../catalog/datasets.ts";
import { TidegateError } from "../../errors.ts";
import { withNewSession } from "../../sources/access.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { printNote, printResult, printWarnings, progress } from "../terminal.ts";

async function refresh(invocation: Invocation, ids: string[], { thorough }: { thorough?: boolean }): Promise<void> {
  const catalog = await invocation.catalog();
  for (const id of ids.length > 0 ? ids : await datasetIds(catalog.db)) {
    try {
      const options = { access: withNewSession(invocation.access), isThorough: thorough, onProgress: progress() };
      const { added, changed, removed, dataset } = await catalog.refreshDataset(id, options);
      printWarnings(dataset.problems);
      printResult(`${id}: ${added} files added, ${changed} changed, ${removed} removed.`);
    } catch (error) {
      // The loop goes on, so that one server that is down does not leave the other datasets stale.
      if (!(error instanceof TidegateError)) throw error;
      printNote(`error (${error.code}): ${id}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    "refresh [id...]",
    "Pick up new, changed and vanished files, and time axes that have grown or rolled. Without an id, every dataset is refreshed. A failure leaves a dataset as it was.",
    ["tidegate refresh", "tidegate refresh daily --thorough"],
  )
    .option("--thorough", "open every file, even those whose names tell their steps")
    .action(running(refresh));
}
