import { csvChunks } from "../output/csv.ts";
import type { FlatTable } from "../output/result-table.ts";
import { builder } from "./builder.ts";
export const TableType = builder.objectRef<FlatTable>("Table").implement({
  description: "A result as rows and columns, ready for a data frame.",
  fields: (t) => ({
    columns: t.exposeStringList("columns", { description: "The header." }),
    rows: t.field({
      type: t.listRef(t.listRef("TableCell", { nullable: true })),
      description: "Each row has a cell for each column, null where there is no value.",
      resolve: (table) => [...table.rows()],
    }),
    csv: t.string({
      description: "The same as CSV text.",
      resolve: (table) => Buffer.concat([...csvChunks(table)]).toString(),
    }),
  }),
});
