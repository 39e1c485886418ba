import type { Command } from "commander";
import type { DatasetSearch } from "../catalog/search.ts";
import type { About } from "../cf/about.ts";
import { shortList, TidegateError } from "../errors.ts";
import { withNewSession } from "../sources/access.ts";
import { demoOption, running, subcommand, withAboutOptions, withSearchOptions } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { readingOf, type SourceOptions, withSourceOptions } from "./source-options.ts";
import { aligned, printNote, printResult, printWarnings, progress } from "./terminal.ts";

type AddOptions = About & SourceOptions & { units?: string; refreshEvery?: string; replace?: boolean };

const loadStore = () => import("../catalog/datasets.ts");

async function add(invocation: Invocation, id: string, sources: string[], options: AddOptions): Promise<void> {
  const { title, description, author, licence, citation, units, refreshEvery, replace = false } = options;
  const definition = {
    id,
    sources,
    refreshEvery,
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
    onProgress: progress(),
  });
  printWarnings(entry.problems);
  printResult(`Added ${id}.`);
  printResult(await (await import("./describe.ts")).describeVariables(catalog, id));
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
        shortList(variables.get(entry.id)?.map(({ name }) => name) ?? [], 8),
      ]);
    [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
  if (rows.length > 0) printResult(aligned([["DATASET", "TITLE", "TIME", "VARIABLES"], ...rows]));
  else
    printNote(
      words.length > 0 || bbox || from || to
        ? "No dataset matches."
        : "The catalog has no datasets. Add one with: tidegate add ID FILE",
    );
}

async function refresh(invocation: Invocation, ids: string[], { thorough }: { thorough?: boolean }): Promise<void> {
  const catalog = await invocation.catalog();
  for (const id of ids.length > 0 ? ids : await (await loadStore()).datasetIds(catalog.db)) {
    try {
      const options = { access: withNewSession(invocation.access), isThorough: thorough, onProgress: progress() };
      const { added, changed, removed, dataset } = await catalog.refreshDataset(id, options);
      printWarnings(dataset.problems);
      printResult(`${id}: ${added} files added, ${changed} changed, ${removed} removed.`);
    } catch (error) {
      // One server that is down does not keep the other datasets stale.
      if (!(error instanceof TidegateError)) throw error;
      printNote(`error (${error.code}): ${id}: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

async function show(invocation: Invocation, id: string): Promise<void> {
  printResult(await (await import("./describe.ts")).describeDataset(await invocation.catalog(), id));
}

async function remove(invocation: Invocation, id: string): Promise<void> {
  await (await loadStore()).removeDataset((await invocation.catalog()).db, id);
  printResult(`Removed ${id}. Its files were not touched.`);
}

export function addDatasetCommands(program: Command): void {
  const adding = subcommand(
    program,
    "add <id> <source...>",
    "Add a dataset to the catalog. Sources are NetCDF, Zarr, GeoTIFF or tables, folders and globs of them, or addresses pasted from a THREDDS, OPeNDAP or ERDDAP server. Arrays are indexed and stay where they are; tables are copied in. A running server sees it at once.",
    [
      "tidegate add oisst sst.nc --title 'OISST v2'",
      "tidegate add daily https://example.org/thredds/catalog/sst/catalog.html --pattern 'sst.{yyyy}{mm}{dd}.nc' --refresh-every 1d",
      "tidegate add indices indices.csv",
      "tidegate add modis by_area.csv --region-set areas --variable sst=Mean_SST,Fraction_NA_SST,degC",
    ],
  );
  withSourceOptions(
    withAboutOptions(adding)
      .option("--units <text>", "for variables that state none")
      .option("--refresh-every <interval>", "have a running server refresh it this often, as in 30m, 6h or 1d"),
  )
    .option(
      "--region-set <id>",
      "the set whose regions the rows describe (default: none, so that the table is an index)",
    )
    .action(running(add));

  const listing = subcommand(
    program,
    "list [words...]",
    "List or search the catalog's datasets. Every word must be in a dataset's id, title, variables, description or keywords.",
    ["tidegate list", "tidegate search sea temperature --bbox=-135,48,-123,55 --from 2010 --to 2015"],
  )
    .alias("search")
    .addOption(demoOption());
  withSearchOptions(listing).action(running(list));

  subcommand(
    program,
    "refresh [id...]",
    "Pick up new, changed and vanished files, and time axes that have grown or rolled. Without an id, every dataset is refreshed. A failure leaves a dataset as it was.",
    ["tidegate refresh", "tidegate refresh daily --thorough"],
  )
    .option("--thorough", "open every file, even those whose names tell their steps")
    .action(running(refresh));

  subcommand(program, "show <id>", "Show a dataset's variables, extent, gaps in time, credits and problems.", [
    "tidegate show demo-coads",
  ])
    .addOption(demoOption())
    .action(running(show));
  subcommand(program, "remove <id>", "Remove a dataset from the catalog. Its files are not touched.", [
    "tidegate remove oisst",
  ]).action(running(remove));
}
