import { resolve } from "node:path";
import type { Command } from "commander";
import type { DatasetSearch } from "../catalog/search.ts";
import type { About } from "../cf/about.ts";
import { listed } from "../errors.ts";
import { demoOption, numbers, running, subcommand, withAboutOptions } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { readingOf, type SourceOptions, withSourceOptions } from "./source-options.ts";
import { aligned, progress, remark, say, warnAll } from "./terminal.ts";

type AddOptions = About & SourceOptions & { units?: string; replace?: boolean };

const loadStore = () => import("../catalog/datasets.ts");

async function add(invocation: Invocation, id: string, sources: string[], options: AddOptions): Promise<void> {
  const { title, description, author, licence, citation, units, replace = false } = options;
  const definition = {
    id,
    sources: sources.map((source) => resolve(source)),
    title,
    description,
    author,
    licence,
    citation,
    units,
    ...readingOf(options),
  };
  const catalog = await invocation.catalog();
  const entry = await catalog.addDataset(definition, replace, {
    access: invocation.access,
    onProgress: progress("Indexing files"),
  });
  warnAll(entry.problems);
  say(`Added ${id}. Its variables are:`);
  say(await (await import("./describe.ts")).describeVariables(catalog, id));
}

async function list(invocation: Invocation, words: string[], { bbox, from, to }: DatasetSearch): Promise<void> {
  const [{ db }, { searchDatasets }, { listVariables }, { timeRange }] = await Promise.all([
    invocation.catalog(),
    import("../catalog/search.ts"),
    loadStore(),
    import("./describe.ts"),
  ]);
  const rows: string[][] = [];
  for (let after: string | undefined, more = true; more; ) {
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
        listed(variables.get(entry.id)?.map(({ name }) => name) ?? [], 8),
      ]);
    [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  if (rows.length > 0) say(aligned([["DATASET", "TITLE", "TIME", "VARIABLES"], ...rows]));
  else
    remark(
      words.length > 0 || bbox || from || to
        ? "No dataset matches."
        : "The catalog has no datasets. Add one with: tidegate add ID FILE",
    );
}

async function show(invocation: Invocation, id: string): Promise<void> {
  say(await (await import("./describe.ts")).describeDataset(await invocation.catalog(), id));
}

async function remove(invocation: Invocation, id: string): Promise<void> {
  await (await loadStore()).removeDataset((await invocation.catalog()).db, id);
  say(`Removed ${id}. Its files were not touched.`);
}

export function addDatasetCommands(program: Command): void {
  const adding = subcommand(
    program,
    "add <id> <source...>",
    "Add a dataset to the catalog. Sources are NetCDF files or tables, or folders and globs of them. Arrays are indexed and stay where they are; tables are copied in. A running server sees it at once.",
    [
      "tidegate add oisst sst.nc --title 'OISST v2'",
      "tidegate add indices indices.csv",
      "tidegate add modis by_area.csv --region-set areas --variable sst=Mean_SST,Fraction_NA_SST,degC",
    ],
  );
  withSourceOptions(withAboutOptions(adding).option("--units <text>", "for variables that state none"))
    .option(
      "--region-set <id>",
      "the set whose regions the rows describe (default: none, so that the table is an index)",
    )
    .action(running(add));

  subcommand(
    program,
    "list [words...]",
    "List or search the catalog's datasets. Every word must be in a dataset's id, title, variables, description or keywords.",
    ["tidegate list", "tidegate search sea temperature --bbox=-135,48,-123,55 --from 2010 --to 2015"],
  )
    .alias("search")
    .option("--bbox <west,south,east,north>", "only those that reach this box", numbers)
    .option("--from <time>", "only those that reach this time or later")
    .option("--to <time>", "only those that reach this time or earlier")
    .addOption(demoOption())
    .action(running(list));

  subcommand(program, "show <id>", "Show a dataset's variables, extent, credits and problems.", [
    "tidegate show demo-coads",
  ])
    .addOption(demoOption())
    .action(running(show));
  subcommand(program, "remove <id>", "Remove a dataset from the catalog. Its files are not touched.", [
    "tidegate remove oisst",
  ]).action(running(remove));
}
