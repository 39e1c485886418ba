import { zipSync } from "fflate";
import { badInput, hasReason, messageOf, notFound, shortList } from "../../errors.ts";
import { decodeText } from "../text.ts";
import { isZip, unzip } from "../zip.ts";
import { type Sheet, splitRows } from "./rows.ts";
import { type Finding, findTable, type Table } from "./table.ts";

export interface TableFileOptions {
  encoding?: string;
  /** Of a workbook, the file in a zip archive, or the number of a table in a text that holds several. */
  sheet?: string;
}

/** A date as ISO text, and a time of day, which Excel puts on its day 0, as a clock. */
function textOf(value: unknown, dayZero: string): string {
  if (!(value instanceof Date)) return String(value ?? "");
  const text = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().replace(".000", "");
  return text.startsWith(dayZero) ? text.slice(11, -1) : text.replace("T00:00:00Z", "");
}

async function sheetsOf(files: Map<string, Buffer>, finding: Finding): Promise<Map<string, () => Table>> {
  const { default: readWorkbook } = await import("read-excel-file/node");
  // Packed anew from what was unpacked within the limit, so that the library cannot be led past it.
  const workbook = await readWorkbook(Buffer.from(zipSync(Object.fromEntries(files), { level: 0 }))).catch(
    (error: unknown) => {
      throw badInput(`its workbook cannot be read (${messageOf(error)}). Save the sheet as CSV.`);
    },
  );
  const dayZero = /date1904="(1|true)"/.test(String(files.get("xl/workbook.xml"))) ? "1904-01-01" : "1899-12-3";
  const asSheet = (data: unknown[][]): Sheet => ({
    separator: ",",
    rows: data.map((cells, index) => ({ line: index + 1, cells: cells.map((cell) => textOf(cell, dayZero)) })),
  });
  return new Map(workbook.map(({ sheet, data }) => [sheet, () => findTable(asSheet(data), finding)]));
}

function fromText(bytes: Buffer, encoding: string | undefined, finding: Finding): Table {
  const { text, doubt } = decodeText(bytes, encoding);
  if (/^\s*\{|^SQLite|^\0\0'/.test(text))
    throw badInput(
      "it is JSON or a file of shapes, not a table. If it holds regions, add it with: tidegate regions add",
    );
  const table = findTable(splitRows(text), finding);
  if (doubt) table.problems.push({ code: "ENCODING_DOUBTFUL", message: `${doubt}, or name its encoding (--encoding)` });
  return table;
}

/** The one way in for every table: delimited or fixed-width text, plain, gzipped or zipped, and Excel workbooks. */
export async function readTable(
  bytes: Buffer,
  { encoding, sheet, keepsRows, formCorner }: TableFileOptions & Omit<Finding, "choice">,
): Promise<Table> {
  if (!isZip(bytes)) return fromText(bytes, encoding, { choice: sheet, keepsRows, formCorner });
  const files = unzip(bytes);
  const texts = [...files].filter(([name]) => /\.(csv|tsv|txt|dat)$/i.test(name));
  const parts = files.has("xl/workbook.xml")
    ? await sheetsOf(files, { keepsRows, formCorner })
    : new Map(texts.map(([name, data]) => [name, () => fromText(data, encoding, { keepsRows, formCorner })]));
  if (parts.size === 0)
    throw badInput(
      `it is a zip archive with no table in it, only ${shortList([...files.keys()], 5)}. Unpack it, or save the sheet as CSV or xlsx.`,
      { reason: "NO_TABLE_IN_ARCHIVE" },
    );
  const named =
    parts.get(sheet ?? "") ?? (parts.size === 1 && sheet === undefined ? [...parts.values()][0] : undefined);
  if (named) return named();
  if (sheet !== undefined) throw notFound("sheet", sheet, parts.keys());
  // Notes and empty sheets do not make a workbook ambiguous.
  const tables = [...parts].flatMap(([name, read]) => {
    try {
      return [{ name, table: read() }];
    } catch (error) {
      if (hasReason(error, "NOT_A_TABLE")) return [];
      throw error;
    }
  });
  if (tables.length === 1) return tables[0].table;
  throw badInput(
    `${tables.length === 0 ? "none" : "several"} of its sheets hold a table: ${shortList([...parts.keys()])}. Choose one with sheet (--sheet).`,
  );
}
