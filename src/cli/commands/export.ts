import { Readable } from "node:stream";
import { createGzip } from "node:zlib";
import type { Command } from "commander";
import { exportCatalog } from "../../../db/backup.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { checkOutput, writeOutput } from "../out-file.ts";
import { pipeWithErrors } from "../streams.ts";
import { printNote } from "../terminal.ts";

async function save(invocation: Invocation, file: string): Promise<void> {
  checkOutput(file, []);
  const { client } = await invocation.catalog();
  await exportCatalog(client, (chunks) => writeOutput(pipeWithErrors(Readable.from(chunks), createGzip()), file));
  printNote(`Exported the catalog to ${file}.`);
}

export function addCommand(program: Command): void {
  subcommand(
    program,
    "export <file>",
    "Write all that is stored in the catalog to one file. It is the backup, and the way to another home, server or Postgres version. Arrays stay where they are, and are not in it.",
    ["tidegate export catalog.tidegate.gz"],
  ).action(running(save));
}
