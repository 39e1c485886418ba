import { type Command, InvalidArgumentError, Option } from "commander";
import { range } from "../arrays.ts";
import { Invocation } from "./invocation.ts";

/** A subcommand. Every one takes --home. */
export function subcommand(parent: Command, usage: string, description: string, examples: string[]): Command {
  return parent
    .command(usage)
    .summary(description.split(/(?<=\.)\s/)[0])
    .description(description)
    .addOption(
      new Option("--home <dir>", "where the catalog is kept (default: ~/.tidegate, or /var/lib/tidegate for root)").env(
        "TIDEGATE_HOME",
      ),
    )
    .addHelpText("after", `\nExamples:\n${examples.map((example) => `  ${example}`).join("\n")}\n`);
}

/** Wraps a command's work so that whatever it opened is closed, however it ends. */
export function running<Args extends unknown[]>(work: (invocation: Invocation, ...args: Args) => Promise<void>) {
  return async function (this: Command, ...args: Args): Promise<void> {
    const invocation = new Invocation(this.opts());
    try {
      await work(invocation, ...args);
    } finally {
      await invocation.close();
    }
  };
}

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

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const commaSeparated = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(",").map((item) => item.trim()),
];

export function number(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError(`"${text}" is not a number.`);
}

export const numbers = (text: string): number[] => text.split(",").map(number);

/** Lists and ranges, as in 1,2,10:12. With `cycle`, 11:2 runs over the end. */
export const wholeNumbers =
  (cycle?: number) =>
  (text: string, earlier: number[] = []): number[] => {
    const parsed = text.split(",").flatMap((part) => {
      const [, first, last = first] = (/^\s*(\d{1,5})(?:[:-](\d{1,5}))?\s*$/.exec(part) ?? []).map(
        (digits) => digits && Number(digits),
      );
      if (typeof first !== "number" || typeof last !== "number")
        throw new InvalidArgumentError("Give whole numbers and ranges, as in 1,2,10:12.");
      if (last >= first) return range(last - first + 1, first);
      if (!cycle || first > cycle) throw new InvalidArgumentError(`The range ${part} runs backwards.`);
      return [...range(cycle - first + 1, first), ...range(last, 1)];
    });
    return [...earlier, ...parsed];
  };

/** One of `choices`, in any letter case and with or without dashes and underscores. */
export const oneOf =
  <Choice extends string>(choices: readonly Choice[]) =>
  (text: string): Choice => {
    const plain = (word: string): string =>
      word
        .toLowerCase()
        .replace(/[-_\s]/g, "")
        .replace("centre", "center");
    const choice = choices.find((choice) => plain(choice) === plain(text));
    if (choice) return choice;
    const shown = choices.map((choice) =>
      choice === choice.toUpperCase() ? choice.toLowerCase().replace("_", "-") : choice,
    );
    throw new InvalidArgumentError(`"${text}" is none of ${shown.join(", ")}.`);
  };

export const withSearchOptions = (command: Command): Command =>
  command
    .option("--bbox <west,south,east,north>", "only those that reach this box", numbers)
    .option("--from <time>", "only those that reach this time or later")
    .option("--to <time>", "only those that reach this time or earlier");
