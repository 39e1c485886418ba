import type { Command } from "commander";
import { running, subcommand } from "../command.ts";
import { describeDataset } from "../describe.ts";
import type { Invocation } from "../invocation.ts";
import { demoOption } from "../options/catalog.ts";
import { printResult } from "../terminal.ts";

async function show(invocation: Invocation, id: string): Promise<void> {
  printResult(await describeDataset(await invocation.catalog(), id));
}

export function addCommand(program: Command): void {
  subcommand(program, "show <id>", "Show a dataset's variables, extent, gaps in time, credits and problems.", [
    "tidegate show demo-coads",
  ])
    .addOption(demoOption())
    .action(running(show));
}
