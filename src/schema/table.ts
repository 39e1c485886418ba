import { csvChunks } from "../output/csv.ts";
import type { FlatTable } from "../output/result-table.ts";
import { builder } from "./builder.ts";
/** Every answer that can be shown as rows and columns uses this type. */
export const TableType = builder.objectRef<FlatTable>("Table").implement({
  description: "A result as rows and columns, ready for a data frame.",
  fields: (t) => ({
    columns: t.exposeStringList("columns", { description: "The names of the table's columns." }),
    rows: t.field({
      type: t.listRef(t.listRef("TableCell", { nullable: true })),
      description: "The table's rows. Each row has a cell for each column, which is null where there is no value.",
      resolve: (table) => [...table.rows()],
    }),
    csv: t.string({
      description: "The whole table as CSV text, with a header line.",
      resolve: (table) => Buffer.concat([...csvChunks(table)]).toString(),
    }),
  }),
});
