import { snakeCase } from "../engine/statistics/measures.ts";
import { NAMED_MEASURES } from "../engine/statistics/series.ts";
import { csvChunks } from "../output/csv.ts";
import type { FlatTable } from "../output/result-table.ts";
import { builder } from "./builder.ts";
import { STATISTIC_DESCRIPTIONS } from "./series.ts";

export const StatisticType = builder.enumType("Statistic", {
  description: "A column of a table.",
  values: Object.fromEntries(
    Array.from(NAMED_MEASURES.keys(), (name) => [
      snakeCase(name).toUpperCase(),
      { value: name, description: STATISTIC_DESCRIPTIONS[name as keyof typeof STATISTIC_DESCRIPTIONS] },
    ]),
  ),
});

export const TableShapeType = builder.enumType("TableShape", {
  description: "How variables are laid out in a table.",
  values: {
    WIDE: { description: "A row for each region and period, and a column for each variable's statistic." },
    LONG: { description: "A row for each region, period and variable, and a column for each statistic." },
  },
});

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
