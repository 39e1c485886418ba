import { type Notice, TidegateError } from "../../errors.ts";
import { cellsOf, columnCalled } from "../../sources/tables/columns.ts";
import { readTable } from "../../sources/tables/read-table.ts";
import { recordsIn, type TableContents } from "../../sources/tables/records.ts";
import type { Table } from "../../sources/tables/table.ts";
import { yieldToEventLoop } from "../../turns.ts";
import { DAY } from "../../units/calendar.ts";
import type { RegionSet } from "../regions/region.ts";
import { type Described, readDescription, variablesOf } from "./contribution-forms.ts";
import type { DatasetIndex } from "./dataset-index.ts";
import { joinTables } from "./join-tables.ts";

export interface Contribution {
  id: string;
  title?: string;
  table: Buffer;
  description: Buffer;
}

export interface Fault {
  file: "table" | "description";
  line?: number;
  message: string;
}

const MOST_FAULTS = 25;

function faultOf(file: Fault["file"], error: unknown): Fault {
  if (!(error instanceof TidegateError)) throw error;
  return { file, line: error.line, message: error.message };
}

/** PACea gives an index, which holds for every region, a Poly_ID of -1. */
function isCoastwide(table: Table): boolean {
  const column = columnCalled(table, ["polyid"]);
  return !!column && cellsOf(table, column).every((cell) => cell === "-1");
}

function descriptionFaults(described: Described[], contents: TableContents | undefined): Fault[] {
  const { span } = contents?.variables[0].records[0]?.key ?? {};
  const days = span ? (span.end - span.start) / DAY : 0;
  const actual = days === 0 ? "fixed" : days > 360 ? "annual" : days > 27 ? "monthly" : "finer than monthly";
  return described.flatMap(({ line, name, units, author, resolution }) =>
    [
      !/^[^/]+$/.test(name) && "Fetch_Name is empty, or holds a slash.",
      described.some((other) => other.line < line && other.name === name) && "Fetch_Name is that of an earlier row.",
      !units && "Units is empty. Write 1 for a number without any.",
      !author && "Author is empty.",
      contents &&
        resolution &&
        resolution.toLowerCase() !== actual &&
        `Time_Resolution is ${resolution}, and the table is ${actual}.`,
    ].flatMap((fault): Fault[] => (fault ? [{ file: "description", line, message: `line ${line}: ${fault}` }] : [])),
  );
}

/** The dataset that a contribution would be, or else its faults: a faulty row is set aside so that the next can be found. */
export async function examineContribution(
  { id, title, ...files }: Contribution,
  set: RegionSet,
): Promise<{ index?: DatasetIndex; faults: Fault[] }> {
  let file: Fault["file"] = "table";
  const faults: Fault[] = [];
  try {
    const table = await readTable(files.table, { keepsRows: true, formCorner: "region" });
    file = "description";
    const described = readDescription(
      files.description,
      table.columns.map((column) => column.title),
    );
    file = "table";
    const variables = described.flatMap(variablesOf);
    const regionColumn = columnCalled(table, ["region", "polyname"])?.title;
    const regions = isCoastwide(table) ? undefined : { id: set.id, names: set.regions.map(({ name }) => name) };
    const layout = regions ? { regionSet: set.id, regionColumn, variables } : { variables };
    for (const { line, fault } of table.rows.filter((row) => row.fault).slice(0, MOST_FAULTS))
      faults.push({ file, line, message: fault as string });
    let [rows, contents]: [typeof table.rows, TableContents | undefined] = [
      table.rows.filter((row) => !row.fault),
      undefined,
    ];
    while (!contents && rows.length > 0 && faults.length < MOST_FAULTS) {
      await yieldToEventLoop();
      try {
        contents = recordsIn({ ...table, rows }, layout, regions);
      } catch (error) {
        const fault = faultOf(file, error);
        faults.push(fault);
        rows = rows.some(({ line }) => line === fault.line) ? rows.filter(({ line }) => line !== fault.line) : [];
      }
    }
    if (contents?.variables.every(({ records }) => records.every(({ value }) => Number.isNaN(value))))
      faults.push({ file, message: "it holds no values." });
    faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).push(...descriptionFaults(described, contents));
    if (!contents || faults.length > 0) return { faults };
    const [author, citation, licence, description] = (["author", "citation", "licence", "comments"] as const).map(
      (field) => [...new Set(described.flatMap((row) => row[field] ?? []))].join("; ") || undefined,
    );
    const definition = { id, title, author, citation, licence, description, sources: [], table: layout };
    const problems: Notice[] = contents.problems.map((problem) => ({
      ...problem,
      message: `the table: ${problem.message}.`,
    }));
    return { faults, index: { definition, about: {}, files: [], grids: [], ...joinTables([contents]), problems } };
  } catch (error) {
    return { faults: [...faults, faultOf(file, error)] };
  }
}
