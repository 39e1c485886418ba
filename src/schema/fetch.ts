import type { Cost } from "../engine/statistics/plan.ts";
import type { Values } from "../engine/statistics/statistic.ts";
import { statisticColumns } from "../output/result-table.ts";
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
    "A mask that keeps the cells where a variable lies strictly between two limits. With neither limit, it keeps the cells where the variable is not 0.",
  fields: (t) => ({
    variable: t.id({
      required: true,
      description:
        "The variable to mask by, as dataset/variable. It may be on another grid, and may have other time steps or none.",
    }),
    above: t.float({
      description: "Keeps the cells where the mask variable is greater than this value, in that variable's units.",
    }),
    below: t.float({
      description: "Keeps the cells where the mask variable is less than this value, in that variable's units.",
    }),
  }),
});

builder.inputType("Baseline", {
  description: "The range of years that anomalies are measured against. Both ends are included.",
  fields: (t) => ({
    from: t.int({ required: true, description: "The first year of the baseline." }),
    to: t.int({ required: true, description: "The last year of the baseline." }),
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
    description:
      "The series' statistics, chosen by arguments instead of by fields. This suits programs whose query text is fixed.",
    args: graphqlArguments(t.arg, statisticArguments),
    resolve: (series, args) =>
      statisticColumns(statisticsOf(withoutNulls(args)), [series]).map(({ name, of }) => ({
        name,
        values: of(series),
      })),
  }),
);

export const FetchResultType = builder.objectRef<Answered<typeof fetchRequest>>("FetchResult").implement({
  description: "Statistics by region, variable and period.",
  fields: (t) => ({
    periods: t.expose("periods", {
      type: [PeriodType],
      description: "The periods that were requested, including any without data.",
    }),
    series: t.field({
      type: [SeriesType],
      description:
        "A series for each region and variable, ordered by region and then by variable, as they were requested.",
      resolve: ({ series, warnings }) => series.map((oneSeries) => ({ ...oneSeries, warnings })),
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
    description:
      "Gives a variable's statistics over this region. All regions in a query that ask the same question share one read of the data.",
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
  description: "An estimate of how much work a fetch takes.",
  fields: (t) => ({
    values: t.exposeFloat("values", {
      description:
        "The number of values that the fetch covers (cells × time steps × levels), whether they must be read or their sums are already stored.",
    }),
    results: t.exposeFloat("results", { description: "The number of results: regions × variables × periods." }),
    cost: t.exposeFloat("cost", { description: "The total cost: the number of values, plus 1,000 for each result." }),
    limit: t.float({
      nullable: true,
      description:
        "The highest cost that this gateway answers directly. A costlier fetch must be submitted as a job. Null where there is no limit.",
      resolve: (_, __, { requests }) => requests.maxCost,
    }),
  }),
});

builder.queryField("fetchCost", (t) =>
  t.field({
    type: CostType,
    description: "Estimates the cost of a fetch with these arguments, without reading any values.",
    args: graphqlArguments(t.arg, fetchRequest.question),
    async resolve(_, graphqlArgs, { requests }) {
      const args = await requestArguments<ArgumentsOf<typeof fetchRequest>>(graphqlArgs);
      return planOverRegions(args, await openRegions(args.regions, requests), requests);
    },
  }),
);
