import type { Command } from "commander";
import { badInput } from "../../errors.ts";
import type { Format, FormatOptions } from "../../output/formats.ts";
import { FORMATS, formatOfFileName } from "../../output/formats.ts";
import { oneOf } from "./parsers.ts";

export interface OutputFlags {
  out?: string;
  format?: Format;
  separator?: string;
  provenance?: string;
}

const SEPARATORS: Record<string, string> = { comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", bar: "|", space: " " };

/** Adds the flags that say where and how a result is written. A request with no formats writes nothing, and gets none. */
export function addOutputOptions(command: Command, formats: Format[]): void {
  if (formats.length === 0) return;
  command
    .optionsGroup("Output:")
    .option("--out <file>", "write to this file instead of standard output; its ending chooses the format")
    .option(
      "--format <format>",
      `${formats.join(", ").toLowerCase()} (default: by the ending of --out, or else the first)`,
      oneOf(formats),
    )
    .option("--provenance <file>", "also write the sources, their versions and terms, and the method, as JSON");
  if (!formats.includes("CSV")) return;
  command.option(
    "--separator <name>",
    "the character between the cells of a CSV file: comma, semicolon, tab, bar or space",
    (text) => SEPARATORS[text.toLowerCase()] ?? text,
  );
}

/** Returns the format and separator that the flags give, or else that the ending of --out implies. */
export function readFormatOptions({ out = "", format, separator }: OutputFlags, formats: Format[]): FormatOptions {
  if (!format && /\.(gz|bz2|xz|zst|zip|shp|gpkg|ods|h5|zarr|rds)$/i.test(out)) {
    const endings = formats.map((known) => `.${FORMATS[known].ending}`);
    throw badInput(`--out ${out}: such files are not written. End the name in ${endings.join(", ")}.`);
  }
  if (!format && /\.xlsx?$/i.test(out))
    throw badInput(`--out ${out}: workbooks are not written. Name a .csv file, which Excel opens.`);
  const isTabSeparated = /\.tsv$/i.test(out) && (format ?? "CSV") === "CSV" && formats.includes("CSV");
  return {
    format: format ?? (out.includes(".") ? formatOfFileName(out) : undefined),
    separator: separator ?? (isTabSeparated ? "\t" : undefined),
  };
}
