import { systemCode } from "../errors.ts";
import { runProgram } from "./program.ts";

// A program that stops reading our output early, such as head, is not a failure.
process.stdout.on("error", (error) => {
  if (systemCode(error) !== "EPIPE") throw error;
});

await runProgram(process.argv.slice(2));
