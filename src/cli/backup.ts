import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import type { Command } from "commander";
import { withLocation } from "../errors.ts";
import { running, subcommand } from "./command.ts";
import type { Invocation } from "./invocation.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { printNote } from "./terminal.ts";

/** Unlike `pipe`, it passes a failure on. */
function through<Next extends NodeJS.WritableStream & Readable>(source: Readable, next: Next): Next {
  return source.on("error", (error) => next.destroy(error)).pipe(next);
}

async function save(invocation: Invocation, file: string): Promise<void> {
  checkOutput(file, []);
  const [{ client }, { exportCatalog }] = await Promise.all([invocation.catalog(), import("../../db/backup.ts")]);
  await exportCatalog(client, (chunks) => writeOutput(through(Readable.from(chunks), createGzip()), file));
  printNote(`Exported the catalog to ${file}.`);
}

async function restore(
  invocation: Invocation,
  file: string,
  { replace = false }: { replace?: boolean },
): Promise<void> {
  const [{ client }, { importCatalog }, { CHANGE_LOCK }] = await Promise.all([
    invocation.catalog(),
    import("../../db/backup.ts"),
    import("../catalog/rows.ts"),
  ]);
  const input = through(file === "-" ? process.stdin : createReadStream(file), createGunzip());
  await importCatalog(client, input, replace, CHANGE_LOCK).catch((error: unknown) =>
    Promise.reject(withLocation(file, error)),
  );
  printNote(`Imported ${file}.`);
}

export function addBackupCommands(program: Command): void {
  subcommand(
    program,
    "export <file>",
    "Write all that is stored in the catalog to one file. It is the backup, and the way to another home, server or Postgres version. Arrays stay where they are, and are not in it.",
    ["tidegate export catalog.tidegate.gz"],
  ).action(running(save));
  subcommand(program, "import <file>", "Fill an empty catalog from what export wrote. A failure changes nothing.", [
    "tidegate import catalog.tidegate.gz --home /srv/tidegate",
  ])
    .option("--replace", "first remove all that the catalog holds")
    .action(running(restore));
}
