import type { Command } from "commander";
import { listVariables } from "../../catalog/datasets.ts";
import type { DatasetSearch } from "../../catalog/search.ts";
import { searchDatasets } from "../../catalog/search.ts";
import { shortList } from "../../errors.ts";
import { running, subcommand } from "../command.ts";
import { timeRange } from "../describe.ts";
import type { Invocation } from "../invocation.ts";
import { demoOption, withSearchOptions } from "../options/catalog.ts";
import { aligned, printNote, printResult } from "../terminal.ts";

async function list(invocation: Invocation, words: string[], { bbox, from, to }: DatasetSearch): Promise<void> {
  const { db } = await invocation.catalog();
  const rows: string[][] = [];
  let after: string | undefined;
  do {
    const { nodes, pageInfo } = await searchDatasets(db, { search: words.join(" "), bbox, from, to, after });
    const variables = await listVariables(
      db,
      nodes.map(({ id }) => id),
    );
    for (const entry of nodes)
      rows.push([
        entry.id,
        entry.title,
        timeRange(entry),
        shortList(variables.get(entry.id)?.map(({ name }) => name) ?? [], 8),
      ]);
    after = pageInfo.hasNextPage ? pageInfo.endCursor : undefined;
  } while (after !== undefined);
  if (rows.length > 0) printResult(aligned([["DATASET", "TITLE", "TIME", "VARIABLES"], ...rows]));
  else
    printNote(
      words.length > 0 || bbox || from || to
        ? "No dataset matches."
        : "The catalog has no datasets. Add one with: tidegate add ID FILE",
    );
}

export function addCommand(program: Command): void {
  const listing = subcommand(
    program,
    "list [words...]",
    "List or search the catalog's datasets. Every word must be in a dataset's id, title, variables, description or keywords.",
    ["tidegate list", "tidegate search sea temperature --bbox=-135,48,-123,55 --from 2010 --to 2015"],
  )
    .alias("search")
    .addOption(demoOption());
  withSearchOptions(listing).action(running(list));
}
