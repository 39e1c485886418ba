import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import type { Depth } from "../engine/reading/depth.ts";
import type { Measure } from "../engine/statistics/measures.ts";
import { NAMED_MEASURES } from "../engine/statistics/series.ts";
import type { TotalKind } from "../engine/statistics/totals.ts";
import type { TimeSelector } from "../engine/time/periods.ts";
import type { Weighting } from "../engine/variables/variable.ts";
import type { TableShape } from "../output/result-table.ts";
import { demoOption, number, numbers, oneOf, repeated, running, subcommand, wholeNumbers } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { type JobFlags, withJobOptions } from "./job-options.ts";
import { depthOption, meshOption } from "./model-options.ts";
import { type OutputFlags, withOutputOptions } from "./output-options.ts";
import { type SourceOptions, withSourceOptions } from "./source-options.ts";
import { withTimeOptions } from "./time-options.ts";

export interface FetchFlags extends SourceOptions, OutputFlags, JobFlags, Omit<TimeSelector, "bins"> {
  /** Each --regions, with the --name flags that follow it. */
  sets: { regions?: string; names?: string[] }[];
  nameField?: string;
  mask?: string;
  bbox?: number[][];
  bin?: TimeSelector["bins"];
  stat?: Measure[];
  baseline?: Measure;
  fill?: boolean;
  predictor?: string[];
  depth?: Depth;
  mesh?: string;
  weightBy?: string;
  maskBy?: string;
  above?: number;
  below?: number;
  layer?: string;
  regionsCrs?: string;
  weighting?: Weighting;
  maxMissingFraction?: number;
  skipFailedSources?: boolean;
  shape?: TableShape;
  totals?: TotalKind[];
  /** Set where only the sums that are stored on the way are wanted. */
  isIndexing?: boolean;
}

function measure(text: string): Measure {
  const [, kind, argument] = /^(quantile|above):(.*)$/i.exec(text.trim()) ?? [];
  if (kind)
    return /^q/i.test(kind)
      ? { kind: "quantile", p: number(argument) }
      : { kind: "above", threshold: number(argument) };
  return NAMED_MEASURES.get(oneOf([...NAMED_MEASURES.keys(), "quantile:P", "above:VALUE"])(text)) as Measure;
}

const measures = (text: string, earlier: Measure[] = []): Measure[] => [...earlier, ...text.split(",").map(measure)];

function baseline(text: string): Measure {
  const years = wholeNumbers()(text);
  if (text.includes(",")) throw new InvalidArgumentError("Give one range of years, as in 1991:2020.");
  return { kind: "anomaly", from: years[0], to: years[years.length - 1] };
}

/** Adds the flags that say where. The list that it returns fills as they are parsed. */
export function withRegionOptions(command: Command): FetchFlags["sets"] {
  command
    .optionsGroup("Where:")
    .option("--regions <set|file>", "a region set of the catalog, or a file or address of polygons; repeat for more")
    .option(
      "--name <name>",
      "one region of the --regions before it, or A+B for a union; repeat for more (default: every region)",
    )
    .option("--name-field <field>", "the property that names a file's regions (default: the obvious one)")
    .option("--layer <name>", "the layer of a GeoPackage, zip archive or WFS")
    .option("--regions-crs <crs>", "for a file of regions that does not name its coordinate system, as in EPSG:3005")
    .option("--mask <file>", "polygons of the area that counts within a file's regions, such as the ocean")
    .option(
      "--bbox <west,south,east,north>",
      "a box, as in --bbox=-170,-5,-120,5; repeat for more",
      (text, earlier: number[][] = []) => [...earlier, numbers(text)],
    );
  const sets: FetchFlags["sets"] = [{}];
  command.on("option:regions", (regions: string) => {
    if (sets[0].regions === undefined) sets[0].regions = regions;
    else sets.push({ regions });
  });
  command.on("option:name", (name: string) => {
    const set = sets[sets.length - 1];
    set.names = [...(set.names ?? []), name];
  });
  return sets;
}

export function addFetch(program: Command): void {
  const command = subcommand(
    program,
    "fetch <variable...>",
    "Write area-weighted statistics by region and time. A variable is dataset/variable from the catalog, or file#variable, which needs no catalog.",
    [
      "tidegate fetch --demo demo-coads/SST demo-nino/nino12 --regions demo-areas --years 1982:1987 --months 1:3",
      "tidegate fetch sst.nc#sst --regions areas.geojson --name North --name North+South --step year",
      "tidegate fetch 'fvcom/*.nc#layering=surface(temp)-bottom(temp)' --regions bays.geojson --step day",
      "tidegate fetch sst.nc#sst --bbox=-170,-5,-120,5 --stat mean,stdDev,missingFraction --out nino34.csv",
    ],
  ).addOption(demoOption());
  const sets = withRegionOptions(command);
  withTimeOptions(command)
    .optionsGroup("What:")
    .addOption(depthOption())
    .addOption(meshOption())
    .option(
      "--stat <list>",
      `any of ${[...NAMED_MEASURES.keys()].join(", ")}, quantile:P, above:VALUE (default: mean,missingFraction)`,
      measures,
    )
    .option("--baseline <years>", "add the anomaly from these years, as in 1991:2020", baseline)
    .option("--fill", "add each mean with a model's estimate in its gaps, that estimate's standard error, and a mark")
    .option("--predictor <variable>", "another variable that may help --fill; repeat for more", repeated)
    .option("--weight-by <variable>", "multiply each cell's weight by this variable")
    .option(
      "--mask-by <variable>",
      "keep only the cells where this variable is --above and --below, or without those, is not 0",
    )
    .option("--above <value>", "the lower limit of --mask-by", number)
    .option("--below <value>", "the upper limit of --mask-by", number)
    .option(
      "--weighting <kind>",
      "area (the default), or cell-center to count once each cell whose centre is inside",
      oneOf(["AREA", "CELL_CENTER"]),
    )
    .option("--max-missing-fraction <share>", "leave statistics empty where more than this share is missing", number)
    .option("--skip-failed-sources", "count a file that fails as missing, with a warning, instead of stopping")
    .option(
      "--shape <wide|long>",
      "wide has columns for each variable (the default); long has a row for each",
      oneOf(["WIDE", "LONG"]),
    )
    .option(
      "--totals <list>",
      "add rows called all: per-period over the regions' union, per-region over the whole time",
      (text) => text.split(",").map(oneOf(["PER_PERIOD", "PER_REGION"])),
    );
  withSourceOptions(
    withJobOptions(withOutputOptions(command, ["CSV", "PARQUET", "ARROW", "GEOJSON", "NETCDF"])),
  ).action(
    running(async (invocation: Invocation, variables: string[], flags: FetchFlags) =>
      (await import("./run-fetch.ts")).runFetch(invocation, variables, { ...flags, sets }),
    ),
  );
}
