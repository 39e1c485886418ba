import type { Command } from "commander";
import { defineTerm, findVariablesByTerm, listTerms, removeTerm } from "../../catalog/vocabulary.ts";
import { variableId } from "../../engine/variables/variable.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { demoOption } from "../options/catalog.ts";
import { commaSeparated } from "../options/parsers.ts";
import { aligned, printNote, printResult } from "../terminal.ts";

async function list(invocation: Invocation, word: string | undefined): Promise<void> {
  const { db } = await invocation.catalog();
  if (word === undefined)
    return printResult(
      aligned([["TERM", "USUAL NAMES"], ...(await listTerms(db)).map(({ term, names }) => [term, names.join(", ")])]),
    );
  const rows = (await findVariablesByTerm(db, word)).map((info) => [
    variableId(info),
    info.units ?? "",
    info.longName ?? info.standardName ?? "",
  ]);
  if (rows.length === 0) printNote(`No variable holds ${word}.`);
  else printResult(aligned([["VARIABLE", "UNITS", "DESCRIPTION"], ...rows]));
}

async function add(
  invocation: Invocation,
  term: string,
  options: { standardNames?: string[]; names?: string[]; units?: string[] },
): Promise<void> {
  await defineTerm((await invocation.catalog()).db, { ...options, term });
  await list(invocation, term);
}

async function remove(invocation: Invocation, term: string): Promise<void> {
  await removeTerm((await invocation.catalog()).db, term);
  printResult(`Removed what was added under ${term}.`);
}

export function addCommand(program: Command): void {
  const vocabulary = program
    .command("vocabulary")
    .description("Find variables by what they hold, and teach new words.");
  subcommand(vocabulary, "list [term]", "List the terms, or the variables that hold one.", [
    "tidegate vocabulary list temperature",
  ])
    .addOption(demoOption())
    .action(running(list));
  subcommand(
    vocabulary,
    "add <term>",
    "Add a term, or add to a built-in one. It replaces what was added under that word before.",
    ["tidegate vocabulary add nitrate --standard-names '*_of_nitrate_in_sea_water' --names no3,n_an --units mmol/m3"],
  )
    .option("--standard-names <list>", "CF standard names, in which * stands for anything", commaSeparated)
    .option("--names <list>", "variable names and long names that mean this term", commaSeparated)
    .option("--units <list>", "a variable found by its name must have one of these units, or none", commaSeparated)
    .action(running(add));
  subcommand(vocabulary, "remove <term>", "Remove what was added under a word.", [
    "tidegate vocabulary remove nitrate",
  ]).action(running(remove));
}
