import type { Command } from "commander";
import { deriveVariable, removeVariable } from "../../catalog/derived.ts";
import { badInput } from "../../errors.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { printResult } from "../terminal.ts";

interface DeriveFlags {
  units?: string;
  longName?: string;
  replace?: boolean;
  remove?: boolean;
}

async function derive(
  invocation: Invocation,
  id: string,
  expression: string | undefined,
  flags: DeriveFlags,
): Promise<void> {
  if (!expression === !flags.remove) throw badInput("Give either an expression, as in 'hypot(u, v)', or --remove.");
  const catalog = await invocation.catalog();
  await (expression ? deriveVariable(catalog, { ...flags, id, expression }) : removeVariable(catalog, id));
  printResult(`${expression ? "Derived" : "Removed"} ${id}.`);
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    "derive <dataset/name> [expression]",
    "Add a variable that is computed from a dataset's others. It is worked out in each cell, level and step, before any averaging.",
    [
      "tidegate derive bay/layering 'surface(temp) - bottom(temp)'",
      "tidegate derive era5/t2m_c 'convert(t2m, \"degC\")'",
      "tidegate derive bay/layering --remove",
    ],
  )
    .option("--units <text>", "the variable's units (default: the units that follow from the expression, if any)")
    .option("--long-name <text>", "a description of the variable")
    .option("--replace", "replace the derived variable of this name")
    .option("--remove", "remove the derived variable of this name")
    .action(running(derive));
}
