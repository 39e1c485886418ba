import type { Command } from "commander";
import type { About } from "../../cf/about.ts";
import { running, subcommand } from "../command.ts";
import { describeVariables } from "../describe.ts";
import type { Invocation } from "../invocation.ts";
import { withEntryOptions } from "../options/catalog.ts";
import type { ReadingFlags } from "../options/reading.ts";
import { definitionOf, withReadingOptions } from "../options/reading.ts";
import { printResult, printWarnings, progress } from "../terminal.ts";

type AddOptions = About & ReadingFlags & { units?: string; refreshEvery?: string; replace?: boolean };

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
    ...definitionOf(options),
  };
  const catalog = await invocation.catalog();
  const entry = await catalog.addDataset(definition, replace, {
    access: invocation.access,
    onProgress: progress(),
  });
  printWarnings(entry.problems);
  printResult(`Added ${id}.`);
  printResult(await describeVariables(catalog, id));
}

export function addCommand(program: Command): void {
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
  withReadingOptions(
    withEntryOptions(adding)
      .option("--units <text>", "the units of variables that state none")
      .option(
        "--refresh-every <interval>",
        "have a running server refresh the dataset this often, as in 30m, 6h or 1d",
      ),
  )
    .option(
      "--region-set <id>",
      "the set whose regions the rows describe (default: none, so that the table is an index)",
    )
    .action(running(add));
}
