import { createReadStream } from "node:fs";
import { createGunzip } from "node:zlib";
import type { Command } from "commander";
import { importCatalog } from "../../../db/backup.ts";
import { CHANGE_LOCK } from "../../catalog/rows.ts";
import { withLocation } from "../../errors.ts";
import { running, subcommand } from "../command.ts";
import type { Invocation } from "../invocation.ts";
import { pipeWithErrors } from "../streams.ts";
import { printNote } from "../terminal.ts";

async function restore(
  invocation: Invocation,
  file: string,
  { replace = false }: { replace?: boolean },
): Promise<void> {
  const { client } = await invocation.catalog();
  const input = pipeWithErrors(file === "-" ? process.stdin : createReadStream(file), createGunzip());
  await importCatalog(client, input, replace, CHANGE_LOCK).catch((error: unknown) =>
    Promise.reject(withLocation(file, error)),
  );
  printNote(`Imported ${file}.`);
}

export function addCommand(program: Command): void {
  subcommand(program, "import <file>", "Fill an empty catalog from what export wrote. A failure changes nothing.", [
    "tidegate import catalog.tidegate.gz --home /srv/tidegate",
  ])
    .option("--replace", "first remove all that the catalog holds")
    .action(running(restore));
}
