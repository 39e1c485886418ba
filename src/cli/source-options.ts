import { type Command, InvalidArgumentError } from "commander";
import type { DatasetDefinition } from "../engine/datasets/dataset-index.ts";
import type { DecimalMark } from "../sources/tables/numbers.ts";
import type { TableLayout } from "../sources/tables/records.ts";
import type { TableVariable } from "../sources/tables/value-columns.ts";
import { commaSeparated, oneOf } from "./command.ts";

export interface SourceOptions extends Omit<TableLayout, "variables"> {
  crs?: string;
  pattern?: string;
  variable?: TableVariable[];
}

function tableVariable(text: string, earlier: TableVariable[] = []): TableVariable[] {
  const [, name, rest = ""] = /^([^=]+)(?:=(.*))?$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write NAME, NAME=COLUMN or NAME=COLUMN,FRACTION_COLUMN,UNITS.");
  const [column, missingFractionColumn, units] = rest.split(",").map((part) => part.trim() || undefined);
  return [...earlier, { name: name.trim(), column, missingFractionColumn, units }];
}

const decimalMark = (text: string): DecimalMark =>
  text === "," || (text !== "." && oneOf(["POINT", "COMMA"])(text) === "COMMA") ? "," : ".";

/** Adds the flags that say how to read a source. Only a dataset has regions and variables in its tables. */
export function withSourceOptions(command: Command, isDataset = true): Command {
  command
    .optionsGroup("Reading files:")
    .option(
      "--pattern <pattern>",
      "choose files, and take date and variable from their names, as in '{*}.{yyyy}{mm}{dd}.{variable}.nc'",
    )
    .option(
      "--missing-values <list>",
      "marks for missing that the files do not declare, as in --missing-values=-999,n.d.",
      commaSeparated,
    )
    .option("--crs <crs>", "for arrays that do not name their coordinate system: an EPSG code, a PROJ string or WKT")
    .optionsGroup("Reading tables:")
    .option(
      "--sheet <name>",
      "of a workbook, the file in a zip archive, or the number of a table in a text (default: the only table)",
    )
    .option("--time-column <column>", "(default: the columns with the usual names)")
    .option("--lon-column <column>", "(default: the one with a usual name)")
    .option("--lat-column <column>", "likewise")
    .option("--depth-column <column>", "likewise, in metres")
    .option("--date-order <dmy|mdy>", "where dates such as 01/02/2010 do not settle it", oneOf(["DMY", "MDY"]))
    .option("--decimal-mark <point|comma>", "where numbers such as 1,234 do not settle it", decimalMark)
    .option("--encoding <name>", "for text that is neither Unicode nor Windows-1252");
  if (!isDataset) return command;
  return command
    .option("--region-column <column>", "the column with region names (default: the one that holds the set's names)")
    .option(
      "--variable <name=column[,fraction[,units]]>",
      "a variable, its column, and the column of its missing fraction; repeat for more (default: every column of numbers)",
      tableVariable,
    );
}

export function readingOf(
  options: SourceOptions,
): Pick<DatasetDefinition, "pattern" | "crs" | "missingValues" | "table"> {
  const {
    pattern,
    missingValues = [],
    regionSet,
    regionColumn,
    variable: variables,
    dateOrder,
    decimalMark,
    encoding,
  } = options;
  const { crs, sheet, timeColumn, lonColumn, latColumn, depthColumn } = options;
  const isNumber = (mark: string): boolean => mark !== "" && Number.isFinite(Number(mark));
  return {
    pattern,
    crs,
    missingValues: missingValues.filter(isNumber).map(Number),
    table: {
      ...{ sheet, timeColumn, lonColumn, latColumn, depthColumn },
      regionSet,
      regionColumn,
      variables,
      dateOrder,
      decimalMark,
      encoding,
      missingValues: missingValues.filter((mark) => !isNumber(mark)),
    },
  };
}
