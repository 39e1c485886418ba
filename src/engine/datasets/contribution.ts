import { type Notice, TidegateError } from "../../errors.ts";
import { yieldToEventLoop } from "../../event-loop.ts";
import { cellsOf, findColumnByName } from "../../sources/tables/columns.ts";
import { readTable } from "../../sources/tables/read-table.ts";
import {
  type RegionNames,
  type TableContents,
  type TableLayout,
  tableToRecords,
} from "../../sources/tables/records.ts";
import type { Table } from "../../sources/tables/table.ts";
import { DAY } from "../../units/calendar.ts";
import type { RegionSet } from "../regions/region.ts";
import { declaredVariables, readDescription, type VariableDescription } from "./contribution-forms.ts";
import type { DatasetIndex } from "./dataset-index.ts";
import { joinTables } from "./join-tables.ts";

/** A table that someone offers for the catalog, with the file that describes its variables. */
export interface Contribution {
  id: string;
  title?: string;
  table: Buffer;
  description: Buffer;
}

/** A mistake that the contributor must correct in one of the two files. */
export interface Fault {
  file: "table" | "description";
  line?: number;
  message: string;
}

const MAX_TABLE_FAULTS = 25;

/** Converts a `TidegateError` to a fault of this file, and throws any other error again. */
function toFault(file: Fault["file"], error: unknown): Fault {
  if (!(error instanceof TidegateError)) throw error;
  return { file, line: error.line, message: error.message };
}

/** Tells whether a table is an index that applies to every region. The PACea package gives those a Poly_ID of -1. */
function isCoastwideIndex(table: Table): boolean {
  const column = findColumnByName(table, ["polyid"]);
  return !!column && cellsOf(table, column).every((cell) => cell === "-1");
}

/** Names the table's time resolution in the words of the description form, judging by the first record. */
function timeResolution(contents: TableContents): string {
  const span = contents.variables[0].records[0]?.key.span;
  const days = span ? (span.end - span.start) / DAY : 0;
  if (days === 0) return "fixed";
  if (days > 360) return "annual";
  return days > 27 ? "monthly" : "finer than monthly";
}

/** Checks each row of the description. `contents` is undefined if the table could not be read. */
function checkDescription(description: VariableDescription[], contents: TableContents | undefined): Fault[] {
  const actualResolution = contents && timeResolution(contents);
  return description.flatMap(({ line, name, units, author, resolution }) => {
    const messages: string[] = [];
    if (!/^[^/]+$/.test(name)) messages.push("Fetch_Name is empty, or holds a slash.");
    if (description.some((other) => other.line < line && other.name === name))
      messages.push("Fetch_Name is that of an earlier row.");
    if (!units) messages.push("Units is empty. Write 1 for a number without any.");
    if (!author) messages.push("Author is empty.");
    if (actualResolution && resolution && resolution.toLowerCase() !== actualResolution)
      messages.push(`Time_Resolution is ${resolution}, and the table is ${actualResolution}.`);
    return messages.map((message): Fault => ({ file: "description", line, message: `line ${line}: ${message}` }));
  });
}

/**
 * Reads a table's records and lists its faults by line. Reading stops at the first faulty row, so that row is removed
 * and the table is read again to find the next fault. The contents are undefined if no attempt succeeds.
 */
async function checkTable(
  table: Table,
  layout: TableLayout,
  regions: RegionNames | undefined,
): Promise<{ contents?: TableContents; faults: Fault[] }> {
  const faults = table.rows
    .flatMap(({ line, fault }): Fault[] => (fault ? [{ file: "table", line, message: fault }] : []))
    .slice(0, MAX_TABLE_FAULTS);
  let rows = table.rows.filter((row) => !row.fault);
  let contents: TableContents | undefined;
  while (!contents && rows.length > 0 && faults.length < MAX_TABLE_FAULTS) {
    await yieldToEventLoop();
    try {
      contents = tableToRecords({ ...table, rows }, layout, regions);
    } catch (error) {
      const fault = toFault("table", error);
      faults.push(fault);
      // A fault of the table as a whole would only be found again.
      if (!rows.some(({ line }) => line === fault.line)) break;
      rows = rows.filter(({ line }) => line !== fault.line);
    }
  }
  if (contents?.variables.every(({ records }) => records.every(({ value }) => Number.isNaN(value))))
    faults.push({ file: "table", message: "it holds no values." });
  return { contents, faults: faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) };
}

/**
 * Checks a contribution against a region set. Returns the index of the dataset that it would be, or else its faults.
 */
export async function checkContribution(
  { id, title, ...files }: Contribution,
  regionSet: RegionSet,
): Promise<{ index?: DatasetIndex; faults: Fault[] }> {
  // An error is reported as a fault of the file that is being read when it is thrown.
  let currentFile: Fault["file"] = "table";
  try {
    const table = await readTable(files.table, { keepsEveryRow: true, firstTitleOfForm: "region" });
    currentFile = "description";
    const titles = table.columns.map((column) => column.title);
    const description = readDescription(files.description, titles);
    currentFile = "table";

    const variables = description.flatMap(declaredVariables);
    const regionColumn = findColumnByName(table, ["region", "polyname"])?.title;
    const regions = isCoastwideIndex(table)
      ? undefined
      : { id: regionSet.id, names: regionSet.regions.map(({ name }) => name) };
    const layout = regions ? { regionSet: regionSet.id, regionColumn, variables } : { variables };
    const { contents, faults } = await checkTable(table, layout, regions);
    faults.push(...checkDescription(description, contents));
    if (!contents || faults.length > 0) return { faults };

    const joinDistinct = (field: "author" | "citation" | "licence" | "comments"): string | undefined =>
      [...new Set(description.flatMap((row) => row[field] ?? []))].join("; ") || undefined;
    const definition = {
      id,
      title,
      author: joinDistinct("author"),
      citation: joinDistinct("citation"),
      licence: joinDistinct("licence"),
      description: joinDistinct("comments"),
      sources: [],
      table: layout,
    };
    const problems: Notice[] = contents.problems.map((warning) => ({
      ...warning,
      message: `the table: ${warning.message}.`,
    }));
    return { faults, index: { definition, about: {}, files: [], grids: [], ...joinTables([contents]), problems } };
  } catch (error) {
    return { faults: [toFault(currentFile, error)] };
  }
}
