import type { Command } from "commander";
import type { Format } from "../output/formats.ts";
import { oneOf } from "./command.ts";

export interface OutputFlags {
  out?: string;
  format?: Format;
  separator?: string;
  provenance?: string;
}

const SEPARATORS: Record<string, string> = { comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", bar: "|", space: " " };

export function withOutputOptions(command: Command, formats: Format[] = ["CSV", "PARQUET", "ARROW"]): Command {
  command
    .optionsGroup("Output:")
    .option("--out <file>", "write to this file instead of standard output; its ending chooses the format")
    .option(
      "--format <format>",
      `${formats.join(", ").toLowerCase()} (default: by the ending of --out, or else the first)`,
      oneOf(formats),
    )
    .option("--provenance <file>", "also write the sources, their versions and terms, and the method, as JSON");
  if (!formats.includes("CSV")) return command;
  return command.option(
    "--separator <name>",
    "of CSV: comma, semicolon, tab, bar or space",
    (text) => SEPARATORS[text.toLowerCase()] ?? text,
  );
}
