import { Command } from "commander";
import { asCatalogError } from "../../db/errors.ts";
import { systemCode, TidegateError } from "../errors.ts";
import { VERSION } from "../package-root.ts";
import { addBackupCommands } from "./backup.ts";
import { addBrowse } from "./browse.ts";
import { addCompare } from "./compare.ts";
import { addDatasetCommands } from "./datasets.ts";
import { addDerive } from "./derive.ts";
import { addFetch } from "./fetch.ts";
import { addIndex } from "./index-sums.ts";
import { addInspect } from "./inspect.ts";
import { addJobCommands } from "./jobs.ts";
import { addMatch } from "./match.ts";
import { addRegionCommands } from "./regions.ts";
import { addServe } from "./serve.ts";
import { addSubmissionCommands } from "./submissions.ts";
import { addSubset } from "./subset.ts";
import { printNote } from "./terminal.ts";
import { addVocabularyCommands } from "./vocabulary.ts";

const program = new Command("tidegate")
  .description(
    "Exact area-weighted statistics of ocean and climate data, by region and time, with the share that was missing.",
  )
  .version(VERSION)
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "error (BAD_INPUT):")) })
  .showHelpAfterError("Add --help for the options and examples.")
  .addHelpText(
    "after",
    `
Start here:
  tidegate serve --demo                                the API on real sample data
  tidegate fetch sst.nc#sst --regions areas.geojson    your own files, with no set-up

Each command's --help has examples.
`,
  );

addServe(program);
addFetch(program);
addMatch(program);
addCompare(program);
addDatasetCommands(program);
addDerive(program);
addIndex(program);
addSubset(program);
addJobCommands(program);
addSubmissionCommands(program);
addBackupCommands(program);
addRegionCommands(program);
addInspect(program);
addBrowse(program);
addVocabularyCommands(program);

// A reader that has seen enough, such as head, is no failure.
process.stdout.on("error", (error) => {
  if (systemCode(error) !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (thrown) {
  const error = asCatalogError(thrown);
  if (error instanceof TidegateError) printNote(`error (${error.code}): ${error.message}`);
  else if (error instanceof Error && error.name === "AbortError") printNote("Interrupted.");
  else if (systemCode(error) !== "EPIPE") throw error;
  process.exitCode = systemCode(error) === "EPIPE" ? 0 : error instanceof TidegateError ? 1 : 130;
}
