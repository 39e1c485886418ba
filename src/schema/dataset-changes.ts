import type { InputFieldBuilder } from "@pothos/core";
import { type DatasetEntry, removeDataset } from "../catalog/datasets.ts";
import type { FileChanges } from "../catalog/refresh.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { entryInputs } from "./about.ts";
import { builder } from "./builder.ts";
import { DatasetType } from "./dataset.ts";

const TableVariable = builder.inputType("TableVariable", {
  description: "One variable of a table.",
  fields: (t) => ({
    name: t.string({ required: true, description: "Its name within the dataset." }),
    column: t.string({ description: "Left out where there is one column of values, or a column per month." }),
    missingFractionColumn: t.string({
      description: "The column with the share of each region, from 0 to 1, that had no value.",
    }),
    units: t.string({ description: "Left out: those of the header, if any." }),
  }),
});

const DateOrder = builder.enumType("DateOrder", {
  description: "How to read a date such as 01/02/2010.",
  values: { DMY: { description: "Day first: 1 February." }, MDY: { description: "Month first: 2 January." } },
});

const DecimalMark = builder.enumType("DecimalMark", {
  description: "How to read a number such as 1,234.",
  values: {
    POINT: { value: ".", description: "A comma groups thousands." },
    COMMA: { value: ",", description: "A point groups thousands." },
  } as const,
});

export const spellingInputs = (t: InputFieldBuilder<typeof builder.$inferSchemaTypes, "InputObject">) => ({
  missingValues: t.stringList({ description: "Marks for missing, beside the usual ones such as NA." }),
  timeColumn: t.string({ description: "Left out: the columns with the usual names." }),
  lonColumn: t.string({ description: "Left out: the one with a usual name." }),
  latColumn: t.string({ description: "Likewise." }),
  depthColumn: t.string({ description: "Likewise, in metres." }),
  sheet: t.string({
    description:
      "Of a workbook, the file in a zip archive, or the number of a table in a text. Needed only where there are several.",
  }),
  dateOrder: t.field({ type: DateOrder, description: "Needed only where the dates do not settle it." }),
  decimalMark: t.field({ type: DecimalMark, description: "Needed only where the numbers do not settle it." }),
  encoding: t.string({ description: "Needed only for text that is neither Unicode nor Windows-1252." }),
});

const TableLayout = builder.inputType("TableLayout", {
  description: "What a table's file cannot say of itself.",
  fields: (t) => ({
    regionSet: t.id({
      description:
        "The set whose regions the rows describe. Left out: the table holds stations if it has positions, and is otherwise an index, which holds everywhere.",
    }),
    regionColumn: t.string({ description: "Left out: the column that holds the set's names." }),
    variables: t.field({ type: [TableVariable], description: "Left out: every column of numbers." }),
    ...spellingInputs(t),
  }),
});

const AddDatasetInput = builder.inputType("AddDatasetInput", {
  description: "A dataset to add. Title, description, author, licence and citation default to what its files state.",
  fields: (t) => ({
    ...entryInputs(t),
    sources: t.stringList({
      required: true,
      description:
        "Files, folders and globs, or the addresses of files, OPeNDAP datasets, THREDDS catalogs and ERDDAP datasets.",
    }),
    units: t.string({ description: "For variables that state none." }),
    pattern: t.string({
      description:
        "Chooses files, and takes date and variable from their names, as in {*}.{yyyy}{mm}{dd}.{variable}.nc",
    }),
    crs: t.string({
      description: "For arrays that do not name their coordinate system: an EPSG code, a PROJ string or WKT.",
    }),
    missingValues: t.floatList({ description: "Fill values that the files do not declare." }),
    refreshEvery: t.string({ description: "Has a running gateway refresh it this often, as in 30m, 6h or 1d." }),
    table: t.field({ type: TableLayout, description: "For tables whose layout cannot be told from the file." }),
  }),
});

const Refresh = builder.objectRef<FileChanges & { dataset: DatasetEntry }>("Refresh").implement({
  description: "What a refresh found.",
  fields: (t) => ({
    dataset: t.expose("dataset", { type: DatasetType, description: "The dataset as it now is." }),
    added: t.exposeInt("added", { description: "How many files are new." }),
    changed: t.exposeInt("changed", { description: "How many files have changed." }),
    removed: t.exposeInt("removed", { description: "How many files have vanished." }),
  }),
});

builder.mutationFields((t) => ({
  refreshDataset: t.field({
    type: Refresh,
    description:
      "Picks up new, changed and vanished files, and time axes that have grown or rolled. A failure changes nothing.",
    args: {
      id: t.arg.id({ required: true, description: "The dataset's id." }),
      thorough: t.arg.boolean({ description: "Opens every file, even those whose names tell their steps." }),
    },
    resolve: (_, { id, thorough }, context) =>
      asAdmin(context, () =>
        context.catalog.refreshDataset(withoutNulls(id), { access: context.access, isThorough: thorough ?? false }),
      ),
  }),
  addDataset: t.field({
    type: DatasetType,
    description: "Arrays are indexed and stay where they are; tables are copied in. A failed add stores nothing.",
    args: { input: t.arg({ type: AddDatasetInput, required: true, description: "The dataset." }) },
    resolve: (_, { input }, context) => {
      const { replace = false, ...definition } = withoutNulls(input);
      return asAdmin(context, () => context.catalog.addDataset(definition, replace, { access: context.access }));
    },
  }),
  removeDataset: t.id({
    description: "Removes a dataset from the catalog, and gives its id. Its files are not touched.",
    args: { id: t.arg.id({ required: true, description: "The dataset's id." }) },
    resolve: (_, { id }, context) =>
      asAdmin(context, () => removeDataset(context.catalog.db, withoutNulls(id)).then(() => id)),
  }),
}));
