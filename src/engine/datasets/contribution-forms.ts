import { range } from "../../arrays.ts";
import { badInput, quote, shortList } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { loosely } from "../../sources/tables/columns.ts";
import { splitRows } from "../../sources/tables/rows.ts";
import { FRACTION, type TableVariable } from "../../sources/tables/value-columns.ts";
import { decodeText } from "../../sources/text.ts";
import type { RegionSet } from "../regions/region.ts";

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

export interface Described {
  line: number;
  name: string;
  resolution: string;
  /** Unlike the others, this keeps an NA, by which PACea says that there are none. */
  units?: string;
  author?: string;
  citation?: string;
  licence?: string;
  comments?: string;
  /** The value's, and then any that go with it. */
  columns: string[];
}

/** The rows that describe columns of the table. A key with PACea's DF_Name describes other tables too. */
export function readDescription(bytes: Buffer, titles: string[]): Described[] {
  const [header, ...rows] = splitRows(decodeText(bytes).text).rows.filter(({ cells }) =>
    cells.some((cell) => cell.trim()),
  );
  const placeOf = (title: string): number =>
    header?.cells.map((cell) => loosely(cell).replace("license", "licence")).indexOf(loosely(title)) ?? -1;
  const lacking = ["Fetch_Name", "Units", "Author", "DF_Variable_Names"].filter((title) => placeOf(title) < 0);
  if (lacking.length > 0)
    throw badInput(`it lacks the columns ${shortList(lacking)}. Start from the description form.`);
  const isThere = (column: string): boolean => titles.some((title) => loosely(title) === loosely(column));
  const has = `the table, which has ${shortList(titles.map(quote))}.`;
  const own = rows.flatMap(({ cells, line }): Described[] => {
    const [name = "", resolution = "", , units, author, citation, licence, comments, names = ""] = KEY_COLUMNS.map(
      (title) => {
        const cell = cells[placeOf(title)]?.trim();
        return cell && (cell !== "NA" || title === "Units") ? cell : undefined;
      },
    );
    const [first, ...more] = names.split(";").map((title) => title.trim());
    const columns = [first, ...more.filter((column) => column && isThere(column))];
    if (first && isThere(first))
      return [{ line, name, resolution, units, author, citation, licence, comments, columns }];
    if (placeOf("DF_Name") >= 0) return [];
    throw badInput(`line ${line}: DF_Variable_Names starts with ${quote(first)}, which is no column of ${has}`, {
      line,
    });
  });
  if (own.length > 0) return own;
  throw badInput(`none of its DF_Variable_Names is a column of ${has}`);
}

/** A further column is the value's missing fraction if it is named like one, and else a variable, as a count or an anomaly is. */
export function variablesOf({ name, units, columns: [column, ...more] }: Described): TableVariable[] {
  const missingFractionColumn = more.find((title) => FRACTION.test(title));
  return [
    { name, column, missingFractionColumn, units: units === "NA" ? undefined : units },
    ...more
      .filter((title) => !FRACTION.test(title))
      .map((title) => ({ name: title.replaceAll("/", "_"), column: title })),
  ];
}
