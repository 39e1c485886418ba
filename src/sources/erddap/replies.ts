import { parse } from "csv-parse/sync";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { decodeName } from "../text.ts";

type Row = Record<string, string>;

/** A table of ERDDAP's, in its .json or .csv form, with each row's cells under their columns' names. */
function rowsOf(body: Buffer, needed: string): Row[] {
  const text = decodeName(body);
  let rows: unknown[][];
  try {
    const { table } = text.trimStart().startsWith("{") ? JSON.parse(text) : { table: undefined };
    rows = table ? [table.columnNames, ...table.rows] : parse(text);
  } catch {
    rows = [];
  }
  const [names, ...data] = rows;
  if (!Array.isArray(names) || !names.includes(needed)) {
    throw new ServerFault(
      `the server's reply is not ERDDAP's, or is cut short: "${serverMessage(body).slice(0, 100)}".`,
      { retries: 1 },
    );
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

export function parseDatasetList(body: Buffer): ErddapDataset[] {
  return rowsOf(body, "Dataset ID")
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
  /** By variable, with the dataset's own under NC_GLOBAL. */
  attributes: Map<string, Map<string, string>>;
  variables: { name: string; type: string }[];
}

export function parseInfo(body: Buffer): ErddapInfo {
  const rows = rowsOf(body, "Row Type");
  const ofType = (type: string): Row[] => rows.filter((row) => row["Row Type"] === type);
  const attributes: ErddapInfo["attributes"] = new Map();
  for (const row of ofType("attribute")) {
    attributes.set(
      row["Variable Name"],
      (attributes.get(row["Variable Name"]) ?? new Map()).set(row["Attribute Name"], row.Value),
    );
  }
  const variables = ofType("variable").map((row) => ({ name: row["Variable Name"], type: row["Data Type"] }));
  return { protocol: ofType("dimension").length > 0 ? "griddap" : "tabledap", attributes, variables };
}

/** ERDDAP reports an empty result as an error: 404, or 500 on old servers. */
export const isEmptyResult = (error: unknown): boolean =>
  error instanceof ServerFault && /no matching results/i.test(error.message);
