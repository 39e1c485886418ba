import { range } from "../../arrays.ts";
import { badInput, quote, shortList } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { looseName } from "../../sources/tables/columns.ts";
import { splitRows } from "../../sources/tables/rows.ts";
import { MISSING_FRACTION_TITLE, type TableVariable } from "../../sources/tables/value-columns.ts";
import { decodeText } from "../../sources/text.ts";
import type { RegionSet } from "../regions/region.ts";

export type TimeResolution = "FIXED" | "ANNUAL" | "MONTHLY";

/** A blank table that a contributor downloads and fills in. */
interface Form {
  columns: string[];
  rows(): (string | number | null)[][];
}

/** Returns a form with a row for each region and period, from the year `from` to the year `to`. */
export function tableTemplate({ regions }: RegionSet, resolution: TimeResolution, from: number, to: number): Form {
  if (from > to || from < 1000 || to > 9999)
    throw badInput(`The years ${from} to ${to} are no range. Give them as 2000 and 2020.`);
  const years = range(to - from + 1, from);
  const { timeColumns, periods } = {
    FIXED: { timeColumns: [], periods: [[]] },
    ANNUAL: { timeColumns: ["year"], periods: years.map((year) => [year]) },
    MONTHLY: {
      timeColumns: ["year", "month"],
      periods: years.flatMap((year) => range(12, 1).map((month) => [year, month])),
    },
  }[resolution];
  const rowCount = periods.length * regions.length;
  enforceLimit("templateRows", rowCount, "The number of regions × periods", "Ask for fewer years.");
  return {
    columns: ["region", ...timeColumns, "value", "value_missing_fraction"],
    rows: () => regions.flatMap(({ name }) => periods.map((period) => [name, ...period, null, null])),
  };
}

/** The columns of PACea's Data_Key.csv. */
const DESCRIPTION_COLUMNS = [
  "Fetch_Name",
  "Time_Resolution",
  "Data_Type",
  "Units",
  "Author",
  "Citation",
  "Licence",
  "Comments",
  "DF_Variable_Names",
];

const REQUIRED_COLUMNS = ["Fetch_Name", "Units", "Author", "DF_Variable_Names"];

/** Returns the form in which a contributor describes each variable, with a row begun for the template's `value`. */
export function descriptionForm(resolution: TimeResolution): Form {
  const example: Record<string, string> = {
    Fetch_Name: "value",
    Time_Resolution: resolution[0] + resolution.slice(1).toLowerCase(),
    DF_Variable_Names: "value;value_missing_fraction",
  };
  return { columns: DESCRIPTION_COLUMNS, rows: () => [DESCRIPTION_COLUMNS.map((title) => example[title] ?? null)] };
}

/** One row of a description file. */
export interface VariableDescription {
  line: number;
  name: string;
  resolution: string;
  /** The units may be NA, by which PACea says that a variable has none. In the other fields, NA counts as empty. */
  units?: string;
  author?: string;
  citation?: string;
  licence?: string;
  comments?: string;
  /** The title of the table's column of values, followed by the titles of any columns that go with it. */
  columns: string[];
}

/**
 * Parses a description file, and returns the rows that describe one of the table's columns. Any other row is an error,
 * unless the file has PACea's DF_Name column, which shows that it describes other tables too.
 */
export function readDescription(bytes: Buffer, tableTitles: string[]): VariableDescription[] {
  const allRows = splitRows(decodeText(bytes).text).rows;
  const [header, ...rows] = allRows.filter(({ cells }) => cells.some((cell) => cell.trim()));
  const headerNames = header?.cells.map((cell) => looseName(cell).replace("license", "licence")) ?? [];
  const indexOfColumn = (title: string): number => headerNames.indexOf(looseName(title));
  const missingColumns = REQUIRED_COLUMNS.filter((title) => indexOfColumn(title) < 0);
  if (missingColumns.length > 0)
    throw badInput(`it lacks the columns ${shortList(missingColumns)}. Start from the description form.`);

  const isInTable = (column: string): boolean => tableTitles.some((title) => looseName(title) === looseName(column));
  const theTable = `the table, which has ${shortList(tableTitles.map(quote))}.`;
  const descriptions: VariableDescription[] = [];
  for (const { cells, line } of rows) {
    const cellText = (title: string): string | undefined => {
      const text = cells[indexOfColumn(title)]?.trim();
      return text && (text !== "NA" || title === "Units") ? text : undefined;
    };
    const listedColumns = (cellText("DF_Variable_Names") ?? "").split(";").map((title) => title.trim());
    const [valueColumn, ...otherColumns] = listedColumns;
    if (!valueColumn || !isInTable(valueColumn)) {
      if (indexOfColumn("DF_Name") >= 0) continue;
      const message = `line ${line}: DF_Variable_Names starts with ${quote(valueColumn)}, which is no column of ${theTable}`;
      throw badInput(message, { line });
    }
    descriptions.push({
      line,
      name: cellText("Fetch_Name") ?? "",
      resolution: cellText("Time_Resolution") ?? "",
      units: cellText("Units"),
      author: cellText("Author"),
      citation: cellText("Citation"),
      licence: cellText("Licence"),
      comments: cellText("Comments"),
      columns: [valueColumn, ...otherColumns.filter((column) => column && isInTable(column))],
    });
  }
  if (descriptions.length === 0) throw badInput(`none of its DF_Variable_Names is a column of ${theTable}`);
  return descriptions;
}

/**
 * Returns the variables that one row of a description declares. A column after the first is the value's missing fraction
 * if its title says so. Otherwise it becomes a further variable, such as a count or an anomaly.
 */
export function declaredVariables({ name, units, columns }: VariableDescription): TableVariable[] {
  const [column, ...otherColumns] = columns;
  const missingFractionColumn = otherColumns.find((title) => MISSING_FRACTION_TITLE.test(title));
  const furtherVariables = otherColumns
    .filter((title) => !MISSING_FRACTION_TITLE.test(title))
    .map((title) => ({ name: title.replaceAll("/", "_"), column: title }));
  return [{ name, column, missingFractionColumn, units: units === "NA" ? undefined : units }, ...furtherVariables];
}
