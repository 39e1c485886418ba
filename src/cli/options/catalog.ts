import { type Command, Option } from "commander";
import { numbers } from "./parsers.ts";

export const demoOption = (): Option =>
  new Option("--demo", "first add the demo's datasets and regions to the catalog");

/** Adds the flags that describe a new dataset or region set in the catalog, and `--replace`. */
export const withEntryOptions = (command: Command): Command =>
  command
    .option("--title <text>", "a short name to show in lists")
    .option("--description <text>", "what the data are and how they were made")
    .option("--author <text>", "who made the data")
    .option("--licence <text>", "the terms on which the data may be used")
    .option("--citation <text>", "how to cite the data")
    .option("--replace", "replace the entry of this id; it stays as it was if the add fails");

/** Adds the flags that narrow a search by place and time. */
export const withSearchOptions = (command: Command): Command =>
  command
    .option("--bbox <west,south,east,north>", "only datasets that reach this box", numbers)
    .option("--from <time>", "only datasets that reach this time or later")
    .option("--to <time>", "only datasets that reach this time or earlier");
