import { accessSync, constants, createWriteStream, existsSync, realpathSync, statSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { badInput, messageOf, systemCode } from "../errors.ts";

const statOf = (path: string) => statSync(path, { throwIfNoEntry: false });

const unwritable = (out: string, error: unknown): Error =>
  badInput(
    `--out ${out} cannot be written (${systemCode(error) ?? messageOf(error)}). Name a file in a folder that you may write to.`,
  );

/** Throws if a file cannot be written or is one of the inputs, so that this is found before any work is done. */
export function checkOutput(out: string | undefined, inputs: (string | undefined)[]): void {
  if (out === undefined || out === "-") return;
  try {
    if (statOf(out)?.isDirectory()) throw new Error("it is a folder");
    accessSync(statOf(out) ? out : dirname(resolve(out)), constants.W_OK);
  } catch (error) {
    throw unwritable(out, error);
  }
  const isInput = (input: string | undefined): boolean =>
    !!input && existsSync(input) && !!statOf(out) && realpathSync(input) === realpathSync(out);
  if (inputs.some(isInput)) throw badInput(`--out ${out} is also an input. Name another file.`);
}

/** Writes to a file, or to standard output. The file appears only once it is complete, so a failure leaves an earlier one intact. */
export async function writeOutput(
  chunks: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
  out: string | undefined,
): Promise<void> {
  if (out === undefined || out === "-") return pipeline(chunks, process.stdout, { end: false });
  // Devices and pipes cannot be replaced by renaming.
  if (statOf(out)?.isFile() === false) return pipeline(chunks, createWriteStream(out));
  const target = statOf(out) ? realpathSync(out) : out;
  const draft = `${target}.${process.pid}.partial`;
  try {
    await pipeline(chunks, createWriteStream(draft));
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw systemCode(error) ? unwritable(out, error) : error;
  }
}
