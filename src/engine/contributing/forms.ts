import { range } from "../../arrays.ts";
import { badInput, listed, quote } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { loosely } from "../../sources/tables/columns.ts";
import { splitRows } from "../../sources/tables/rows.ts";
import type { TableVariable } from "../../sources/tables/value-columns.ts";
import { decodeText } from "../../sources/text.ts";
import type { RegionSet } from "../region.ts";

export type Resolution = "FIXED" | "ANNUAL" | "MONTHLY";

type Form = { columns: string[]; rows(): (string | number | null)[][] };

/** A row for each region and period, to be filled in. */
export function tableTemplate({ regions }: RegionSet, resolution: Resolution, from: number, to: number): Form {
  if (from > to || from < 1000 || to > 9999)
    throw badInput(`The years ${from} to ${to} are no range. Give them as 2000 and 2020.`);
  const years = range(to - from + 1, from);
  const times = {
    FIXED: [[]],
    ANNUAL: years.map((year) => [year]),
    MONTHLY: years.flatMap((year) => range(12, 1).map((month) => [year, month])),
  }[resolution];
  enforceLimit(
    "templateRows",
    times.length * regions.length,
    "The number of regions × periods",
    "Ask for fewer years.",
  );
  return {
    columns: ["region", ...["year", "month"].slice(0, times[0].length), "value", "value_missing_fraction"],
    rows: () => regions.flatMap(({ name }) => times.map((time) => [name, ...time, null, null])),
  };
}

const KEY_COLUMNS = [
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

/** A row for each variable, in the columns of PACea's Data_Key.csv. */
export const descriptionForm = (resolution: Resolution): Form => ({
  columns: KEY_COLUMNS,
  rows: () => [
    [
      "value",
      resolution[0] + resolution.slice(1).toLowerCase(),
      null,
      null,
      null,
      null,
      null,
      null,
      "value;value_missing_fraction",
    ],
  ],
});

export interface Described extends TableVariable {
  line: number;
  resolution: string;
  author?: string;
  citation?: string;
  licence?: string;
  comments?: string;
}

/** The rows that describe columns of the table. A key may describe other tables too. */
export function readDescription(bytes: Buffer, titles: string[]): Described[] {
  const [header, ...rows] = splitRows(decodeText(bytes).text).rows.filter(({ cells }) =>
    cells.some((cell) => cell.trim()),
  );
  const placeOf = (title: string): number =>
    header?.cells.map((cell) => loosely(cell).replace("license", "licence")).indexOf(loosely(title)) ?? -1;
  const lacking = ["Fetch_Name", "Units", "Author", "DF_Variable_Names"].filter((title) => placeOf(title) < 0);
  if (lacking.length > 0) throw badInput(`it lacks the columns ${listed(lacking)}. Start from the description form.`);
  const described = rows.map(({ cells, line }): Described => {
    const [name = "", resolution = "", , units, author, citation, licence, comments, columns = ""] = KEY_COLUMNS.map(
      (title) => cells[placeOf(title)]?.trim().replace(/^NA$/, "") || undefined,
    );
    const [column, missingFractionColumn] = columns.split(";").map((title) => title.trim() || undefined);
    return { line, name, resolution, units, author, citation, licence, comments, column, missingFractionColumn };
  });
  const own = described.filter(({ column }) => titles.some((title) => loosely(title) === loosely(column ?? "")));
  if (own.length > 0) return own;
  throw badInput(`none of its DF_Variable_Names is a column of the table, which has ${listed(titles.map(quote))}.`);
}
