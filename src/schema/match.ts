import { countStatuses, type StatusCount } from "../engine/points/match.ts";
import { nanToNull } from "../engine/points/sample-details.ts";
import { matchRequest } from "../requests/match.ts";
import type { Answered } from "../resolvers/requests.ts";
import { builder, NULLABLE_ITEMS } from "./builder.ts";
import { tableFormatInputs } from "./dataset-changes.ts";
import { addAnswerFields, addQuery } from "./request-fields.ts";
import { VariableType } from "./variable.ts";

builder.inputType("PointLayout", {
  description: "How to read a table of points whose layout cannot be detected from its file.",
  fields: tableFormatInputs,
});

builder.inputType("FrameSteps", {
  description: "Regular time steps that start at each row's own time.",
  fields: (t) => ({
    length: t.string({
      required: true,
      description: "The duration that the time steps span, such as 30d. No step falls on the end itself.",
    }),
    resolution: t.string({ required: true, description: "The time between steps, such as 2m or 1h." }),
  }),
});

builder.inputType("RowFilling", {
  description:
    "Fills each row that still lacks a value with the unweighted mean of nearby rows that were matched to a value.",
  fields: (t) => ({
    withinKm: t.float({ required: true, description: "The greatest distance to the rows that are averaged, in km." }),
    groupBy: t.stringList({
      description:
        "Averages only rows that agree with the filled row in all of these: column names, or year, month, year-month or date.",
    }),
  }),
});

const ClosedEdge = builder.enumType("ClosedEdge", {
  description: "Which of a bin's two edges belongs to the bin.",
  values: {
    LEFT: { description: "A bin includes its lower edge, as in [0,3)." },
    RIGHT: { description: "A bin includes its upper edge, as in (0,3]." },
  },
});

builder.inputType("ColumnBins", {
  description: "Adds a column that sorts the rows into bins, as R's cut does.",
  fields: (t) => ({
    column: t.string({
      required: true,
      description: 'The column of numbers or dates to bin by, or "time" for the rows\' times.',
    }),
    edges: t.stringList({
      required: true,
      description: "The edges of the bins in increasing order, as numbers or times. A date means 00:00 on that day.",
    }),
    labels: t.stringList({
      description: "A label for each bin, so one fewer than the edges. Default: the bin's interval, such as [0,3).",
    }),
    closed: t.field({ type: ClosedEdge, description: "Which of a bin's two edges belongs to the bin. Default: LEFT." }),
  }),
});

const StatusCountType = builder.objectRef<StatusCount>("StatusCount").implement({
  description: "The number of rows that have one status for one variable.",
  fields: (t) => ({
    variable: t.field({
      type: VariableType,
      description: "The variable that was matched to the rows.",
      resolve: ({ variable }) => variable.info,
    }),
    status: t.exposeString("status", {
      description:
        "The rows' status: a value of SampleStatus, or FILLED_FROM_ROWS, NO_POSITION, NO_TIME, BAD_POSITION, BAD_TIME, BAD_DEPTH or BAD_ROW.",
    }),
    count: t.exposeInt("count", { description: "The number of rows with this status." }),
  }),
});

const MatchResult = builder.objectRef<Answered<typeof matchRequest>>("MatchResult").implement({
  description: "An uploaded table of points, with the values of variables added to each row.",
  fields: (t) => ({
    lons: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "The longitude of each row as it was read, in degrees east. Null where it is missing or unreadable.",
      resolve: ({ points }) => Array.from(points.lons, nanToNull),
    }),
    lats: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "The latitude of each row as it was read, in degrees north. Null where it is missing or unreadable.",
      resolve: ({ points }) => Array.from(points.lats, nanToNull),
    }),
    values: t.field({
      type: t.listRef(t.listRef("Float", { nullable: true })),
      description:
        "A list for each variable, with a value for each row, in the variable's units. Null where a row has no value.",
      resolve: ({ columns }) => columns.map(({ values }) => Array.from(values, nanToNull)),
    }),
    summary: t.field({
      type: [StatusCountType],
      description: "The number of rows with each status, ordered by variable and then with the commonest status first.",
      resolve: countStatuses,
    }),
  }),
});

addAnswerFields(
  MatchResult,
  matchRequest,
  "The uploaded rows in their order, with the original columns as text, followed by each variable's value and status. The table's csv field keeps the upload's separator.",
);
addQuery(matchRequest, MatchResult);
