import type { Command } from "commander";
import { running, subcommand } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { type SourceOptions, withSourceOptions } from "./source-options.ts";

export interface InspectFlags extends SourceOptions {
  regions?: string;
  nameField?: string;
  layer?: string;
}

export function addInspect(program: Command): void {
  const command = subcommand(
    program,
    "inspect <source...>",
    "Show how a source is understood, and what is doubtful, without adding it. It takes anything that add or regions add does.",
    [
      "tidegate inspect sst.nc",
      "tidegate inspect https://example.org/thredds/dodsC/sst.nc.html",
      "tidegate inspect areas.shp",
    ],
  )
    .option("--regions <set|file>", "for a table keyed by region, the regions that its rows describe")
    .option("--name-field <field>", "the property that names a file's regions (default: the obvious one)")
    .option("--layer <name>", "the layer of a GeoPackage, folder, zip archive or WFS");
  withSourceOptions(command).action(
    running(async (invocation: Invocation, sources: string[], flags: InspectFlags) =>
      (await import("./run-inspect.ts")).runInspect(invocation, sources, flags),
    ),
  );
}
