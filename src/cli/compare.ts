import type { Command } from "commander";
import type { ObservedLayout } from "../engine/points/observed-rows.ts";
import { numbers, running, subcommand } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { withJobOptions } from "./job-options.ts";
import { withOutputOptions } from "./output-options.ts";
import { type PointFlags, withPointOptions } from "./point-options.ts";
import { withSourceOptions } from "./source-options.ts";

export interface CompareFlags extends PointFlags, Omit<ObservedLayout, "positions" | "layout"> {
  positions?: string;
  removeTide?: boolean;
  pairs?: string;
  page?: string;
}

export function addCompare(program: Command): void {
  const command = subcommand(
    program,
    "compare <variable> <observations...>",
    "Score a model against observations, overall and by station, as CSV. Observations are tables, or dataset/variable of stations in the catalog.",
    [
      "tidegate compare fvcom/temp casts.csv --column temperature --page report.html",
      "tidegate compare fvcom/zeta gauges/level --remove-tide",
      "tidegate compare modis/sst I01.csv M01.csv --positions buoys.csv --column temperature",
    ],
  );
  withPointOptions(command)
    .optionsGroup("Observations:")
    .option(
      "--column <column>",
      "the measurements (default: the only column of numbers, or the one named like the variable)",
    )
    .option("--units <text>", "their units (default: those of the header)")
    .option("--station-column <column>", "(default: the one with a usual name, or else each position is a station)")
    .option(
      "--position <lon,lat>",
      "for a file from one place that does not say where, as in --position=-74.9,31.9",
      numbers,
    )
    .option("--positions <file>", "a table of positions, joined by station and nearest time")
    .option("--within <duration>", "how far in time such a position may lie from its measurement (default: 1h)")
    .option("--remove-tide", "pass both sides through Godin's low-pass filter first")
    .optionsGroup("Output:")
    .option("--pairs <file>", "also write every pair, as CSV")
    .option("--page <file>", "also write an HTML page with the scores, series, a scatter plot and a map");
  withSourceOptions(withJobOptions(withOutputOptions(command)), false).action(
    running(async (invocation: Invocation, variable: string, sources: string[], flags: CompareFlags) =>
      (await import("./run-compare.ts")).runCompare(invocation, variable, sources, flags),
    ),
  );
}
