import { type Command, InvalidArgumentError } from "commander";
import type { SampleOptions } from "../engine/points/sample.ts";
import type { PointLayout } from "../sources/tables/point-rows.ts";
import { demoOption, number, oneOf } from "./command.ts";
import type { JobFlags } from "./job-options.ts";
import { depthOption, meshOption } from "./model-options.ts";
import type { OutputFlags } from "./output-options.ts";
import type { SourceOptions } from "./source-options.ts";

export interface PointFlags extends SourceOptions, OutputFlags, JobFlags, Omit<SampleOptions, "fill" | "statistic"> {
  mesh?: string;
  stat?: SampleOptions["statistic"];
  fillNearestKm?: number;
  fillMeanKm?: number;
}

function window(text: string): SampleOptions["window"] {
  const [from, to, extra] = text.split(":");
  if (to === undefined || extra !== undefined) throw new InvalidArgumentError("Write FROM:TO, as in --window=-7d:0d.");
  return { from, to };
}

const interpolation = oneOf(["NEAREST", "LINEAR"]);

/** Adds the flags that say how a variable is read at a point. */
export function withPointOptions(command: Command, hasTimes = true): Command {
  command
    .addOption(demoOption())
    .optionsGroup("Sampling:")
    .addOption(depthOption())
    .addOption(meshOption())
    .option(
      "--in-space <nearest|linear>",
      "the cell that holds the point (the default), or between the cells around it",
      interpolation,
    )
    .option("--radius-km <km>", "the mean within this distance, weighted by area", number)
    .option(
      "--stat <statistic>",
      "over a window or radius: mean (the default), min, max or std-dev",
      oneOf(["MEAN", "MIN", "MAX", "STD_DEV"]),
    )
    .option(
      "--fill-nearest-km <km>",
      "where a point has no value, take the nearest cell's within this distance",
      number,
    )
    .option("--fill-mean-km <km>", "or take the mean of the cells within it", number)
    .option("--skip-failed-sources", "count a file that fails as missing, with a warning, instead of stopping");
  if (!hasTimes) return command;
  return command
    .option(
      "--in-time <nearest|linear>",
      "the step that holds the time (the default), or between the steps around it",
      interpolation,
    )
    .option("--offset <duration>", "move each time by this much, as in --offset=-1d")
    .option("--window <from:to>", "the mean over a stretch around each time, as in --window=-7d:0d", window);
}

function layoutOf({
  sheet,
  timeColumn,
  lonColumn,
  latColumn,
  depthColumn,
  dateOrder,
  decimalMark,
  encoding,
  missingValues,
}: PointFlags): PointLayout {
  return { sheet, timeColumn, lonColumn, latColumn, depthColumn, dateOrder, decimalMark, encoding, missingValues };
}

export function samplingOf(flags: PointFlags): SampleOptions & { layout: PointLayout } {
  const { depth, inSpace, inTime, offset, window, radiusKm, skipFailedSources } = flags;
  const fill = { nearestWithinKm: flags.fillNearestKm, meanWithinKm: flags.fillMeanKm };
  return {
    depth,
    inSpace,
    inTime,
    offset,
    window,
    radiusKm,
    skipFailedSources,
    fill,
    statistic: flags.stat,
    layout: layoutOf(flags),
  };
}

/** The flags for tables are meant for the table of points, and those for arrays for the variables. */
export const arrayFlagsOf = (
  { pattern, crs, mesh, missingValues }: PointFlags,
  references: string[],
): SourceOptions & { mesh?: string } => ({
  pattern,
  crs,
  mesh,
  missingValues: references.some((reference) => reference.includes("#")) ? missingValues : undefined,
});
