import type { Command } from "commander";
import { removeDataset } from "../../catalog/datasets.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { printResult } from "../terminal.ts";

async function remove(invocation: Invocation, id: string): Promise<void> {
  await removeDataset((await invocation.catalog()).db, id);
  printResult(`Removed ${id}. Its files were not touched.`);
}

export function addCommand(program: Command): void {
  subcommand(program, "remove <id>", "Remove a dataset from the catalog. Its files are not touched.", [
    "tidegate remove oisst",
  ]).action(running(remove));
}
