import type { Command } from "commander";
import { demoOption, running, subcommand } from "./command.ts";
import { type FetchFlags, withRegionOptions } from "./fetch.ts";
import type { Invocation } from "./invocation.ts";
import { withJobOptions } from "./job-options.ts";
import { depthOption, meshOption } from "./model-options.ts";
import { withOutputOptions } from "./output-options.ts";
import { withSourceOptions } from "./source-options.ts";

export function addSubset(program: Command): void {
  const command = subcommand(
    program,
    "subset <variable>",
    "Write a variable's own cells and steps within a region, as NetCDF or GeoTIFF. Several regions count as one.",
    [
      "tidegate subset oisst/sst --regions areas --name North --from 2010 --to 2012 --out north.nc",
      "tidegate subset sst.nc#sst --bbox=-135,48,-123,55 --from 2010-07 --to 2010-07 --out july.tif",
    ],
  ).addOption(demoOption());
  const sets = withRegionOptions(command);
  command
    .optionsGroup("When, and how deep:")
    .option("--from <time>", "(default: the first step)")
    .option("--to <time>", "counts whole (default: the last step)")
    .addOption(depthOption())
    .addOption(meshOption());
  withSourceOptions(withJobOptions(withOutputOptions(command, ["NETCDF", "GEOTIFF"])), false).action(
    running(async (invocation: Invocation, variable: string, flags: FetchFlags) =>
      (await import("./run-fetch.ts")).runSubset(invocation, variable, { ...flags, sets }),
    ),
  );
}
