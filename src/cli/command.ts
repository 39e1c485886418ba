import { type Command, Option } from "commander";
import { Invocation } from "./invocation.ts";

/** Adds a subcommand with its help and the flag --home, which every command takes. */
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

/** Returns an action that runs `work`, and then closes whatever it opened, whether it succeeded or failed. */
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
