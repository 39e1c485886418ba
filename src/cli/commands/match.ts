import { type Command, InvalidArgumentError } from "commander";
import { groupBy } from "../../arrays.ts";
import type { MatchResult } from "../../engine/points/match.ts";
import { countStatuses } from "../../engine/points/match.ts";
import type { Binning } from "../../engine/points/row-bins.ts";
import { badInput } from "../../errors.ts";
import { matchRequest } from "../../requests/match.ts";
import { noEffect } from "../../requests/shared/request.ts";
import { running, subcommand } from "../command.ts";
import { depthOptions } from "../options/depth.ts";
import { commaSeparated, number, oneOf } from "../options/parsers.ts";
import { pointTableOptions } from "../options/reading.ts";
import type { OptionGroup } from "../options/request-options.ts";
import { addRequestOptions } from "../options/request-options.ts";
import { placeOptions, windowOptions } from "../options/sampling.ts";
import type { RequestFlags } from "../run-request.ts";
import { runRequest } from "../run-request.ts";
import { printNote, printWarnings } from "../terminal.ts";

function binning(text: string, earlier: Binning[] = []): Binning[] {
  const [column, edges, ...labels] = text.split("=");
  if (!column || !edges)
    throw new InvalidArgumentError("Write COLUMN=EDGES or COLUMN=EDGES=LABELS, as in age=0,3,inf=young,old.");
  return [
    ...earlier,
    { column, edges: commaSeparated(edges), labels: labels.length > 0 ? commaSeparated(labels.join("=")) : undefined },
  ];
}

interface RowFlags {
  fillFromRowsKm?: number;
  groupBy?: string[];
  bins?: Binning[];
  closed?: Binning["closed"];
  length?: string;
  resolution?: string;
}

/** The flags that fill, bin and repeat the table's rows. */
const rowOptions: OptionGroup<RowFlags> = {
  replaces: ["frame", "fillFromRows", "bins"],
  add: (command) =>
    command
      .optionsGroup("Rows:")
      .option(
        "--fill-from-rows-km <km>",
        "give rows that still lack a value the mean of the other rows within this distance",
        number,
      )
      .option(
        "--group-by <list>",
        "fill only from rows that share these columns, or the same year, month, year-month or date",
        commaSeparated,
      )
      .option(
        "--bins <column=edges[=labels]>",
        "add the bin of a column, or of time, as in age=0,3,inf=young,old; repeat for more",
        binning,
      )
      .option("--closed <left|right>", "the edge that belongs to a bin (default: left)", oneOf(["LEFT", "RIGHT"]))
      .option("--length <duration>", "repeat each row at regular steps for this long, as in 30d")
      .option("--resolution <duration>", "the time between the steps of --length, as in 1h"),
  read({ fillFromRowsKm: withinKm, groupBy, bins, closed, length, resolution }) {
    if (!length !== !resolution) throw badInput("A frame needs both --length and --resolution.");
    if (groupBy && withinKm === undefined)
      throw badInput("--group-by chooses the rows for --fill-from-rows-km. Give that too.");
    if (closed && !bins) printWarnings([noEffect("closed", "no --bins are given")]);
    return {
      frame: length && resolution ? { length, resolution } : undefined,
      fillFromRows: withinKm === undefined ? undefined : { withinKm, groupBy },
      bins: bins?.map((binning) => ({ ...binning, closed })),
    };
  },
};

function printStatusCounts(match: MatchResult): void {
  for (const [{ info }, counts] of groupBy(countStatuses(match), ({ variable }) => variable))
    printNote(`${info.name}: ${counts.map(({ status, count }) => `${count} ${status}`).join(", ")}`);
}

export function addCommand(program: Command): void {
  const command = subcommand(
    program,
    "match <file> <variable...>",
    "Add variables to a table of tows, sightings or tag positions. The rows come back in order, each with a value and a status.",
    [
      "tidegate match tows.csv sst.nc#sst sky/photoperiod --out matched.csv",
      "tidegate match tags.xlsx fvcom/temp --in-space linear --in-time linear --depth bottom",
      "tidegate match tows.csv modis/chlor_a --window=-7d:0d --fill-nearest-km 20",
    ],
  );
  const readArguments = addRequestOptions(command, matchRequest, {
    positional: ["file", "variables"],
    groups: [depthOptions, placeOptions, windowOptions, rowOptions, pointTableOptions],
  });
  command.action(
    running(async (invocation, path: string, variables: string[], flags: RequestFlags) => {
      const args = await readArguments(invocation, flags, { variables, file: await invocation.readUpload(path) });
      const match = await runRequest(invocation, matchRequest, args, flags);
      if (match) printStatusCounts(match);
    }),
  );
}
