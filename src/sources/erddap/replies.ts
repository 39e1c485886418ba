import { parse } from "csv-parse/sync";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { decodeName } from "../text.ts";

type Row = Record<string, string>;

/**
 * Parses an ERDDAP table in its .json or .csv form, giving each row's cells by column name. Throws if `requiredColumn`
 * is absent.
 */
function parseRows(body: Buffer, requiredColumn: string): Row[] {
  const text = decodeName(body);
  let rows: unknown[][];
  try {
    const { table } = text.trimStart().startsWith("{") ? JSON.parse(text) : { table: undefined };
    rows = table ? [table.columnNames, ...table.rows] : parse(text);
  } catch {
    rows = [];
  }
  const [names, ...data] = rows;
  if (!Array.isArray(names) || !names.includes(requiredColumn)) {
    const serverText = serverMessage(body).slice(0, 100);
    throw new ServerFault(`the server's reply is not ERDDAP's, or is cut short: "${serverText}".`, {
      retries: 1,
      serverText,
    });
  }
  return data.map((row) => Object.fromEntries(names.map((name, i) => [name, String(row?.[i] ?? "")])));
}

export interface ErddapDataset {
  id: string;
  title: string;
  summary: string;
  institution: string;
  protocol: "griddap" | "tabledap";
  url: string;
}

/** Parses a page of search results. The allDatasets entry is left out, since it is the server's list of itself. */
export function parseDatasetList(body: Buffer): ErddapDataset[] {
  return parseRows(body, "Dataset ID")
    .filter((row) => row["Dataset ID"] !== "allDatasets" && (row.griddap || row.tabledap))
    .map((row) => ({
      id: row["Dataset ID"],
      title: row.Title ?? "",
      summary: row.Summary ?? "",
      institution: row.Institution ?? "",
      protocol: row.griddap ? "griddap" : "tabledap",
      url: row.griddap || row.tabledap,
    }));
}

export interface ErddapInfo {
  protocol: ErddapDataset["protocol"];
  /** The attributes of each variable, by the variable's name. The global attributes are under NC_GLOBAL. */
  attributes: Map<string, Map<string, string>>;
  variables: { name: string; type: string }[];
}

/** Parses a dataset's info page. A dataset that has dimensions is a grid, and any other is a table. */
export function parseInfo(body: Buffer): ErddapInfo {
  const rows = parseRows(body, "Row Type");
  const rowsOfType = (type: string): Row[] => rows.filter((row) => row["Row Type"] === type);
  const attributes: ErddapInfo["attributes"] = new Map();
  for (const row of rowsOfType("attribute")) {
    attributes.set(
      row["Variable Name"],
      (attributes.get(row["Variable Name"]) ?? new Map()).set(row["Attribute Name"], row.Value),
    );
  }
  const variables = rowsOfType("variable").map((row) => ({ name: row["Variable Name"], type: row["Data Type"] }));
  return { protocol: rowsOfType("dimension").length > 0 ? "griddap" : "tabledap", attributes, variables };
}

/**
 * Whether an error only means that nothing was found. ERDDAP answers an empty result with 404, or with 500 on old
 * servers.
 */
export const isEmptyResult = (error: unknown): boolean =>
  error instanceof ServerFault && /no matching results/i.test(error.serverText);
