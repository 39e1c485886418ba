import type { Cost } from "../engine/statistics/plan.ts";
import type { Values } from "../engine/statistics/statistic.ts";
import { columnsOf } from "../output/result-table.ts";
import { fetchRequest, planOverRegions, seriesArguments, statisticArguments, statisticsOf } from "../requests/fetch.ts";
import { openRegions } from "../requests/shared/regions.ts";
import type { ArgumentsOf } from "../requests/shared/request.ts";
import { requestArguments, withoutNulls } from "../resolvers/arguments.ts";
import type { Answered } from "../resolvers/requests.ts";
import { answerQuery } from "../resolvers/requests.ts";
import { selectionOf } from "../resolvers/selection.ts";
import { builder, NULLABLE_ITEMS } from "./builder.ts";
import { RegionType } from "./region.ts";
import { graphqlArguments } from "./request-arguments.ts";
import { addAnswerFields } from "./request-fields.ts";
import { SeriesType } from "./series.ts";
import { PeriodType } from "./time.ts";

builder.inputType("MaskInput", {
  description:
    "Keeps the cells where a variable lies strictly between two limits. Without either, it keeps those where it is not 0.",
  fields: (t) => ({
    variable: t.id({
      required: true,
      description: "dataset/variable. It may be on other cells, and have other steps or none.",
    }),
    above: t.float({ description: "The lower limit." }),
    below: t.float({ description: "The upper limit." }),
  }),
});

builder.inputType("Baseline", {
  description: "The years that anomalies are taken from. Both count.",
  fields: (t) => ({
    from: t.int({ required: true, description: "The first." }),
    to: t.int({ required: true, description: "The last." }),
  }),
});

const SeriesColumnType = builder.objectRef<{ name: string; values: Values }>("SeriesColumn").implement({
  description: "One statistic of one series.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "The name of the statistic's column in a LONG table, such as std_dev.",
    }),
    values: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "The statistic's value in each period.",
      resolve: ({ values }) => values,
    }),
  }),
});

builder.objectField(SeriesType, "columns", (t) =>
  t.field({
    type: [SeriesColumnType],
    description: "Statistics that are chosen by arguments, as a table's are, for programs whose query text is fixed.",
    args: graphqlArguments(t.arg, statisticArguments),
    resolve: (series, args) =>
      columnsOf(statisticsOf(withoutNulls(args)), [series]).map(({ name, of }) => ({ name, values: of(series) })),
  }),
);

export const FetchResultType = builder.objectRef<Answered<typeof fetchRequest>>("FetchResult").implement({
  description: "Statistics by region, variable and period.",
  fields: (t) => ({
    periods: t.expose("periods", {
      type: [PeriodType],
      description: "The periods asked for, even those with no data.",
    }),
    series: t.field({
      type: [SeriesType],
      description: "A series for each region and variable: by region, then by variable, in the order asked.",
      resolve: ({ series, warnings }) => series.map((one) => ({ ...one, warnings })),
    }),
  }),
});
addAnswerFields(FetchResultType, fetchRequest, "The statistics as a flat table.");

builder.queryField("fetch", (t) =>
  t.field({
    type: FetchResultType,
    description: fetchRequest.description,
    args: graphqlArguments(t.arg, fetchRequest.question),
    resolve: (_, args, context, info) =>
      answerQuery(fetchRequest, args, context, selectionOf(info, context.selections)),
  }),
);

builder.objectField(RegionType, "series", (t) =>
  t.field({
    type: SeriesType,
    description: "A variable over this region. All regions of a query that ask the same question share one read.",
    args: {
      variable: t.arg.id({ required: true, description: "The variable, as dataset/variable." }),
      ...graphqlArguments(t.arg, seriesArguments),
    },
    resolve: (region, args, context, info) => {
      const { variable, ...options } = withoutNulls(args);
      return context.series.load({ region, variable, options, stat: selectionOf(info, context.selections).stat });
    },
  }),
);

const CostType = builder.objectRef<Cost>("Cost").implement({
  description: "How much work a fetch is.",
  fields: (t) => ({
    values: t.exposeFloat("values", {
      description: "Cells × steps × levels, whether they are read or their sums are stored.",
    }),
    results: t.exposeFloat("results", { description: "Regions × variables × periods." }),
    cost: t.exposeFloat("cost", { description: "The values, and 1,000 for each result." }),
    limit: t.float({
      nullable: true,
      description: "Above this cost, it must be a job.",
      resolve: (_, __, { requests }) => requests.maxCost,
    }),
  }),
});

builder.queryField("fetchCost", (t) =>
  t.field({
    type: CostType,
    description: "What a fetch with these arguments would cost. No value is read.",
    args: graphqlArguments(t.arg, fetchRequest.question),
    async resolve(_, graphqlArgs, { requests }) {
      const args = await requestArguments<ArgumentsOf<typeof fetchRequest>>(graphqlArgs);
      return planOverRegions(args, await openRegions(args.regions, requests), requests);
    },
  }),
);
