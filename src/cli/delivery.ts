import { resolve } from "node:path";
import type { Provenance } from "../engine/variables/provenance.ts";
import { badInput } from "../errors.ts";
import {
  type Chunks,
  checkedFormat,
  FORMATS,
  type Format,
  type FormatOptions,
  formatOfName,
} from "../output/formats.ts";
import type { JobFlags } from "./job-options.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import type { OutputFlags } from "./output-options.ts";

/** Checks, before any work, how and where the result is to be written. */
export function spellingOf(
  flags: OutputFlags & JobFlags,
  allowed: Format[],
  inputs: (string | undefined)[],
): FormatOptions {
  const { out, provenance, job, webhook, email } = flags;
  if (!job && (webhook ?? email)) throw badInput("--webhook and --email tell of a job's end. Add --job.");
  if (job && provenance) throw badInput("A job keeps its provenance, which the API gives. Leave out --provenance.");
  for (const file of [out, provenance])
    checkOutput(
      file,
      inputs.map((input) => input?.split("#")[0]),
    );
  if (provenance !== undefined && resolve(provenance) === resolve(out ?? "-"))
    throw badInput("--provenance would be written where the result is. Name a file of its own.");
  if (!flags.format && /\.(gz|bz2|xz|zst|zip|shp|gpkg|ods|h5|zarr|rds)$/i.test(out ?? ""))
    throw badInput(
      `--out ${out}: such files are not written. End the name in ${allowed.map((format) => `.${FORMATS[format].ending}`).join(", ")}.`,
    );
  if (!flags.format && /\.xlsx?$/i.test(out ?? ""))
    throw badInput(`--out ${out}: workbooks are not written. Name a .csv file, which Excel opens.`);
  const spelling = {
    format: flags.format ?? (out?.includes(".") ? formatOfName(out) : undefined),
    separator: flags.separator ?? (/\.tsv$/i.test(out ?? "") ? "\t" : undefined),
  };
  return { ...spelling, format: checkedFormat(spelling, allowed) };
}

export async function writeResult(chunks: Chunks, provenance: Provenance, flags: OutputFlags): Promise<void> {
  await writeOutput(chunks(), flags.out);
  if (flags.provenance) await writeOutput([`${JSON.stringify(provenance, null, 2)}\n`], flags.provenance);
}
