import { type Command, InvalidArgumentError } from "commander";
import type { Binning } from "../engine/points/row-bins.ts";
import type { TimeSelector } from "../engine/time/periods.ts";
import type { TableShape } from "../output/result-table.ts";
import { commaSeparated, number, oneOf, running, subcommand } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { withJobOptions } from "./job-options.ts";
import { withOutputOptions } from "./output-options.ts";
import { type PointFlags, withPointOptions } from "./point-options.ts";
import { withSourceOptions } from "./source-options.ts";
import { withTimeOptions } from "./time-options.ts";

export interface MatchFlags extends PointFlags {
  details?: boolean;
  fillFromRowsKm?: number;
  groupBy?: string[];
  bins?: Binning[];
  closed?: Binning["closed"];
  length?: string;
  resolution?: string;
}

export interface SitesFlags extends PointFlags, Omit<TimeSelector, "bins"> {
  bin?: TimeSelector["bins"];
  nameColumn?: string;
  shape?: TableShape;
}

function binning(text: string, earlier: Binning[] = []): Binning[] {
  const [column, edges, ...labels] = text.split("=");
  if (!column || !edges)
    throw new InvalidArgumentError("Write COLUMN=EDGES or COLUMN=EDGES=LABELS, as in age=0,3,inf=young,old.");
  return [
    ...earlier,
    { column, edges: commaSeparated(edges), labels: labels.length > 0 ? commaSeparated(labels.join("=")) : undefined },
  ];
}

export function addMatch(program: Command): void {
  const match = subcommand(
    program,
    "match <file> <variable...>",
    "Add variables to a table of tows, sightings or tag positions. The rows come back in order, each with a value and a status.",
    [
      "tidegate match tows.csv sst.nc#sst sky/photoperiod --out matched.csv",
      "tidegate match tags.xlsx fvcom/temp --in-space linear --in-time linear --depth bottom",
      "tidegate match tows.csv modis/chlor_a --window=-7d:0d --fill-nearest-km 20",
    ],
  );
  withPointOptions(match)
    .optionsGroup("More columns:")
    .option("--details", "add the cell, distance, time and missing fraction of each value")
    .option(
      "--fill-from-rows-km <km>",
      "give rows that still lack a value the mean of the other rows within this distance",
      number,
    )
    .option(
      "--group-by <list>",
      "only from rows that share these columns, or year, month, year-month or date",
      commaSeparated,
    )
    .option(
      "--bins <column=edges[=labels]>",
      "add the bin of a column, or of time, as in age=0,3,inf=young,old; repeat for more",
      binning,
    )
    .option("--closed <left|right>", "the edge that belongs to a bin (default: left)", oneOf(["LEFT", "RIGHT"]))
    .option("--length <duration>", "make each row the start of a frame of this length, as in 30d")
    .option("--resolution <duration>", "with steps this far apart, as in 1h");
  withSourceOptions(withJobOptions(withOutputOptions(match)), false).action(
    running(async (invocation: Invocation, file: string, variables: string[], flags: MatchFlags) =>
      (await import("./run-match.ts")).runMatch(invocation, file, variables, flags),
    ),
  );

  const sites = subcommand(
    program,
    "sites <file> <variable...>",
    "Write whole time series at the fixed sites of a table.",
    ["tidegate sites buoys.csv fvcom/temp --depth 1 --step day --shape wide"],
  );
  withTimeOptions(withPointOptions(sites, false))
    .optionsGroup("Output:")
    .option("--name-column <column>", "the sites' names (default: the column with a usual name, or else their numbers)")
    .option(
      "--shape <wide|long>",
      "wide has a column for each site (the default); long has a row, with its status",
      oneOf(["WIDE", "LONG"]),
    );
  withSourceOptions(withOutputOptions(sites), false).action(
    running(async (invocation: Invocation, file: string, variables: string[], flags: SitesFlags) =>
      (await import("./run-match.ts")).runSites(invocation, file, variables, flags),
    ),
  );
}
