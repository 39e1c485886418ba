import type { Command } from "commander";
import { approveSubmission, closeSubmission, listSubmissions, requireSubmission } from "../../catalog/submissions.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { writeOutput } from "../out-file.ts";
import { aligned, printNote, printResult, printWarnings } from "../terminal.ts";

async function list(invocation: Invocation, { all }: { all?: boolean }): Promise<void> {
  const found = await listSubmissions((await invocation.catalog()).db, {
    state: all ? undefined : "PENDING",
  });
  const rows = found.map(({ id, kind, state, name, members, note, contact = "" }) => [
    id,
    kind,
    state,
    name,
    contact,
    members?.join("+") ?? note ?? "",
  ]);
  if (rows.length > 0) printResult(aligned([["SUBMISSION", "KIND", "STATE", "NAME", "CONTACT", "DETAIL"], ...rows]));
  else printNote("Nothing is waiting.");
}

async function save(invocation: Invocation, id: string, prefix: string): Promise<void> {
  const { table, description, script, warnings } = await requireSubmission((await invocation.catalog()).db, id);
  printWarnings(warnings);
  for (const [part, contents] of Object.entries({ table, description, script })) {
    if (!contents) continue;
    await writeOutput([contents], `${prefix}.${part}`);
    printResult(`${prefix}.${part}`);
  }
}

export function addCommand(program: Command): void {
  const group = program
    .command("submissions")
    .description("Review the tables, unions and requests that readers have sent in.");
  subcommand(group, "list", "List the submissions that wait for review.", ["tidegate submissions list"])
    .option("--all", "also list the approved and closed submissions")
    .action(running(list));
  subcommand(
    group,
    "save <id> <prefix>",
    "Write a table, its description and its script to files, as they were sent.",
    ["tidegate submissions save ID cod"],
  ).action(running(save));
  subcommand(group, "approve <id>", "Add a table or union to the catalog.", ["tidegate submissions approve ID"]).action(
    running(async (invocation, id: string) =>
      printResult(`Added ${(await approveSubmission(await invocation.catalog(), id)).name}.`),
    ),
  );
  subcommand(group, "close <id>", "Decline a table or union, or close a request.", [
    "tidegate submissions close ID --reply 'Added as oisst.'",
  ])
    .option("--reply <text>", "a reply that the sender can read")
    .action(
      running(async (invocation, id: string, { reply }: { reply?: string }) =>
        printResult(`Closed ${(await closeSubmission((await invocation.catalog()).db, id, reply)).name}.`),
      ),
    );
}
