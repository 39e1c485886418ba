import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import type { DatasetDefinition } from "../../engine/datasets/dataset-index.ts";
import { isRemote } from "../../sources/address.ts";
import type { DecimalMark } from "../../sources/tables/numbers.ts";
import type { TableLayout } from "../../sources/tables/records.ts";
import type { TableVariable } from "../../sources/tables/value-columns.ts";
import { commaSeparated, oneOf } from "./parsers.ts";
import type { OptionGroup } from "./request-options.ts";

/** The flags that say how a source's files are read. */
export interface ReadingFlags extends Omit<TableLayout, "variables"> {
  crs?: string;
  pattern?: string;
  variable?: TableVariable[];
  mesh?: string;
}

const ARRAY_FLAGS = ["pattern", "crs", "mesh"] as const;
const TABLE_FLAGS = [
  "sheet",
  "timeColumn",
  "lonColumn",
  "latColumn",
  "pointsCrs",
  "depthColumn",
  "dateOrder",
  "decimalMark",
  "encoding",
] as const;
const DATASET_TABLE_FLAGS = ["regionColumn", "variable"] as const;

/** Returns the flags of these names that were given. */
const pick = <Name extends keyof ReadingFlags>(flags: ReadingFlags, names: readonly Name[]): Pick<ReadingFlags, Name> =>
  Object.fromEntries(names.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]])) as Pick<
    ReadingFlags,
    Name
  >;

function tableVariable(text: string, earlier: TableVariable[] = []): TableVariable[] {
  const [, name, rest = ""] = /^([^=]+)(?:=(.*))?$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write NAME, NAME=COLUMN or NAME=COLUMN,FRACTION_COLUMN,UNITS.");
  const [column, missingFractionColumn, units] = rest.split(",").map((part) => part.trim() || undefined);
  return [...earlier, { name: name.trim(), column, missingFractionColumn, units }];
}

function decimalMark(text: string): DecimalMark {
  if (text === "," || text === ".") return text;
  return oneOf(["POINT", "COMMA"])(text) === "COMMA" ? "," : ".";
}

/** Adds the flags that say how to read files. With `keyedTables`, tables may be keyed by region and name their variables. */
export function withReadingOptions(command: Command, { keyedTables = true } = {}): Command {
  command
    .optionsGroup("Reading files:")
    .option(
      "--pattern <pattern>",
      "choose files, and take date and variable from their names, as in '{*}.{yyyy}{mm}{dd}.{variable}.nc'",
    )
    .option(
      "--missing-values <list>",
      "values that mean missing and that the files do not declare, as in --missing-values=-999,n.d.",
      commaSeparated,
    )
    .option(
      "--crs <crs>",
      "the coordinate system of arrays that do not name theirs: an EPSG code, a PROJ string or WKT",
    )
    .optionsGroup("Reading tables:")
    .option(
      "--sheet <name>",
      "the sheet of a workbook, the file in a zip archive, or the number of a table in a text file (default: the only table)",
    )
    .option("--time-column <column>", "the column of dates or times (default: the columns with the usual names)")
    .option("--lon-column <column>", "the column of longitudes or eastings (default: the one with a usual name)")
    .option("--lat-column <column>", "the column of latitudes or northings (default: the one with a usual name)")
    .option(
      "--points-crs <crs>",
      "the coordinate system of a table's eastings and northings: an EPSG code, a PROJ string or WKT",
    )
    .option("--depth-column <column>", "the column of depths in metres (default: the one with a usual name)")
    .option(
      "--date-order <dmy|mdy>",
      "whether the day or the month comes first in dates such as 01/02/2010",
      oneOf(["DMY", "MDY"]),
    )
    .option("--decimal-mark <point|comma>", "the decimal mark, where numbers such as 1,234 leave it open", decimalMark)
    .option("--encoding <name>", "the encoding of text that is neither Unicode nor Windows-1252");
  if (!keyedTables) return command;
  return command
    .option("--region-column <column>", "the column with region names (default: the one that holds the set's names)")
    .option(
      "--variable <name=column,…>",
      "NAME=COLUMN,FRACTION,UNITS gives a variable, its column, and optionally the column of its missing fraction and its units; repeat for more (default: every column of numbers)",
      tableVariable,
    );
}

const addForQuestion = (command: Command, options: { keyedTables?: boolean }): Command =>
  withReadingOptions(
    command
      .optionsGroup("Reading files:")
      .option("--mesh <file>", "the mesh of a file#variable, where it is in a file of its own"),
    options,
  );

/** The flags for reading the sources of a question by region. They are no arguments of the request, but open its variables. */
export const sourceOptions = (options: { keyedTables?: boolean } = {}): OptionGroup => ({
  replaces: [],
  add: (command) => addForQuestion(command, options),
  read: () => ({}),
});

/** Returns the flags that apply to the variables of a question by region. */
export const sourceFlagsOf = (flags: ReadingFlags): ReadingFlags =>
  pick(flags, [...ARRAY_FLAGS, ...TABLE_FLAGS, ...DATASET_TABLE_FLAGS, "missingValues"]);

/** Returns the flags that apply to a table of points or observations. */
export const tableFlagsOf = (flags: ReadingFlags): ReadingFlags => pick(flags, [...TABLE_FLAGS, "missingValues"]);

/** The flags for reading in a question about a table of points. Those for tables describe the table of points. */
export const pointTableOptions: OptionGroup<ReadingFlags> = {
  replaces: ["layout"],
  add: (command) => addForQuestion(command, { keyedTables: false }),
  read: (flags) => ({ layout: tableFlagsOf(flags) }),
};

/** Returns the flags that apply to the variables of a question about points. --missing-values also applies to the table. */
export const arrayFlagsOf = (flags: ReadingFlags, references: string[]): ReadingFlags =>
  pick(flags, references.some(isSourceReference) ? [...ARRAY_FLAGS, "missingValues"] : ARRAY_FLAGS);

/** Whether a variable is named by its file or address, as in sst.nc#sst, and not by its id in the catalog. */
export const isSourceReference = (reference: string): boolean =>
  reference.includes("#") || isRemote(reference) || existsSync(reference);

/** Returns the part of a dataset's definition that the flags give. */
export function definitionOf(
  flags: ReadingFlags,
): Pick<DatasetDefinition, "pattern" | "crs" | "missingValues" | "table"> {
  const { pattern, crs, missingValues = [] } = flags;
  const isNumber = (mark: string): boolean => mark !== "" && Number.isFinite(Number(mark));
  return {
    pattern,
    crs,
    missingValues: missingValues.filter(isNumber).map(Number),
    table: {
      ...pick(flags, [...TABLE_FLAGS, "regionSet", "regionColumn"]),
      variables: flags.variable,
      missingValues: missingValues.filter((mark) => !isNumber(mark)),
    },
  };
}
