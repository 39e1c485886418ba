import { type Command, Option } from "commander";
import { numbers } from "./parsers.ts";

export const demoOption = (): Option =>
  new Option("--demo", "first add the demo's datasets and regions to the catalog");

/** Adds the flags that describe a catalog entry. */
export const withAboutOptions = (command: Command): Command =>
  command
    .option("--title <text>", "a short name for people")
    .option("--description <text>", "what it holds and how it was made")
    .option("--author <text>", "who made it")
    .option("--licence <text>", "the terms on which it may be used")
    .option("--citation <text>", "how to cite it")
    .option("--replace", "replace the entry of this id; it stays as it was if the add fails");

/** Adds the flags that narrow a search by place and time. */
export const withSearchOptions = (command: Command): Command =>
  command
    .option("--bbox <west,south,east,north>", "only datasets that reach this box", numbers)
    .option("--from <time>", "only datasets that reach this time or later")
    .option("--to <time>", "only datasets that reach this time or earlier");
