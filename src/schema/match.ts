import type { ArgBuilder } from "@pothos/core";
import { type Match, type StatusCount, statusCounts } from "../engine/points/match.ts";
import { orNull } from "../engine/points/sample-details.ts";
import type { WithProvenance } from "../engine/points/traced.ts";
import { matchTable } from "../output/point-tables.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { match } from "../resolvers/points.ts";
import { builder, NoticeType } from "./builder.ts";
import { spellingInputs } from "./dataset-changes.ts";
import { addProvenance } from "./provenance.ts";
import { detailsArgument, NULLABLE_ITEMS, samplingArguments, variablesArgument } from "./sample.ts";
import { TableType } from "./table.ts";
import { VariableType } from "./variable.ts";

export const PointLayout = builder.inputType("PointLayout", {
  description: "What a table of points cannot say of itself.",
  fields: spellingInputs,
});

const FrameSteps = builder.inputType("FrameSteps", {
  description: "Regular steps from each row's time.",
  fields: (t) => ({
    length: t.string({ required: true, description: "As in 30d. The end is no step." }),
    resolution: t.string({ required: true, description: "The time between steps, as in 2m or 1h." }),
  }),
});

const RowFilling = builder.inputType("RowFilling", {
  description: "Gives rows that still lack a value the plain mean of other rows that have their own.",
  fields: (t) => ({
    withinKm: t.float({ required: true, description: "How far those may lie." }),
    groupBy: t.stringList({ description: "What they must share: columns, or year, month, year-month or date." }),
  }),
});

const ClosedEdge = builder.enumType("ClosedEdge", {
  description: "Which of a bin's edges belongs to it.",
  values: { LEFT: { description: "The lower." }, RIGHT: { description: "The upper." } },
});

const ColumnBins = builder.inputType("ColumnBins", {
  description: "Adds a column with each row's bin.",
  fields: (t) => ({
    column: t.string({ required: true, description: 'A column of numbers or dates, or "time" for the rows\' own.' }),
    edges: t.stringList({ required: true, description: "Rising numbers or times. A date is its midnight." }),
    labels: t.stringList({ description: "One fewer than the edges. Left out: as in [0,3)." }),
    closed: t.field({ type: ClosedEdge, description: "Left out: LEFT." }),
  }),
});

const StatusCountType = builder.objectRef<StatusCount>("StatusCount").implement({
  description: "How many rows have one status for one variable.",
  fields: (t) => ({
    variable: t.field({ type: VariableType, description: "The variable.", resolve: ({ variable }) => variable.info }),
    status: t.exposeString("status", {
      description:
        "A SampleStatus, or FILLED_FROM_ROWS, NO_POSITION, NO_TIME, BAD_POSITION, BAD_TIME, BAD_DEPTH or BAD_ROW.",
    }),
    count: t.exposeInt("count", { description: "How many." }),
  }),
});

const MatchResult = builder.objectRef<WithProvenance<Match>>("MatchResult").implement({
  description: "A table with variables added.",
  fields: (t) => ({
    table: t.field({
      type: TableType,
      description:
        "The rows in order, with their own columns as text, and then each variable's value and status. Its csv keeps their separator.",
      args: {
        details: detailsArgument(t.arg),
      },
      resolve: (result, { details }) => matchTable(result, details ?? false),
    }),
    lons: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "Of each row, as it was read.",
      resolve: ({ points }) => Array.from(points.lons, orNull),
    }),
    lats: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "Likewise.",
      resolve: ({ points }) => Array.from(points.lats, orNull),
    }),
    values: t.field({
      type: t.listRef(t.listRef("Float", { nullable: true })),
      description: "For each variable, along the rows.",
      resolve: ({ columns }) => columns.map(({ values }) => Array.from(values, orNull)),
    }),
    summary: t.field({
      type: [StatusCountType],
      description: "By variable, and then most first.",
      resolve: statusCounts,
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful." }),
  }),
});

addProvenance(MatchResult);

export const matchArguments = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  file: arg({ type: "Upload", required: true, description: "The table." }),
  variables: variablesArgument(arg),
  layout: arg({ type: PointLayout, description: "Left out: the columns with the usual names." }),
  ...samplingArguments(arg),
  frame: arg({ type: FrameSteps, description: "Makes each row the start of a frame." }),
  fillFromRows: arg({ type: RowFilling, description: "Left out: nothing is filled from other rows." }),
  bins: arg({ type: [ColumnBins], description: "Labelled bins of columns, such as occasions or age classes." }),
});

builder.queryField("match", (t) =>
  t.field({
    type: MatchResult,
    description: "Adds variables to a table of points. A row that cannot be read keeps its place. Nothing is stored.",
    args: matchArguments(t.arg),
    resolve: (_, args, context) => match(withoutNulls(args), context),
  }),
);
