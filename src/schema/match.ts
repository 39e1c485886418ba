import { type StatusCount, statusCounts } from "../engine/points/match.ts";
import { orNull } from "../engine/points/sample-details.ts";
import { matchRequest } from "../requests/match.ts";
import type { Answered } from "../resolvers/requests.ts";
import { builder, NULLABLE_ITEMS } from "./builder.ts";
import { spellingInputs } from "./dataset-changes.ts";
import { addAnswerFields, addQuery } from "./request-fields.ts";
import { VariableType } from "./variable.ts";

builder.inputType("PointLayout", {
  description: "What a table of points cannot say of itself.",
  fields: spellingInputs,
});

builder.inputType("FrameSteps", {
  description: "Regular steps from each row's time.",
  fields: (t) => ({
    length: t.string({ required: true, description: "As in 30d. The end is no step." }),
    resolution: t.string({ required: true, description: "The time between steps, as in 2m or 1h." }),
  }),
});

builder.inputType("RowFilling", {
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

builder.inputType("ColumnBins", {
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

const MatchResult = builder.objectRef<Answered<typeof matchRequest>>("MatchResult").implement({
  description: "A table with variables added.",
  fields: (t) => ({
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
  }),
});

addAnswerFields(
  MatchResult,
  matchRequest,
  "The uploaded rows in order, with their own columns as text, and then each variable's value and status. Its csv keeps the upload's separator.",
);
addQuery(matchRequest, MatchResult);
