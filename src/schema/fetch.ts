import type { ArgBuilder } from "@pothos/core";
import type { Cost, FetchResult } from "../engine/statistics/fetch.ts";
import { resultTable } from "../output/result-table.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { type Asked, withAsked } from "../resolvers/download-url.ts";
import { answer, costOf, resolveRegions } from "../resolvers/fetch.ts";
import { selectedMeasures, tableMeasures } from "../resolvers/selection.ts";
import { builder, NoticeType } from "./builder.ts";
import { DepthSelector } from "./depth.ts";
import { addProvenance } from "./provenance.ts";
import { RegionSelector, RegionType } from "./region.ts";
import { SeriesType } from "./series.ts";
import { StatisticType, TableShapeType, TableType } from "./table.ts";
import { PeriodType, TimeSelector } from "./time.ts";

const Weighting = builder.enumType("Weighting", {
  description: "What a cell weighs in a region.",
  values: {
    AREA: { description: "The area that they share." },
    CELL_CENTER: { description: "Every cell whose centre is inside counts once." },
  },
});

const MaskInput = builder.inputType("MaskInput", {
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

const Baseline = builder.inputType("Baseline", {
  description: "The years that anomalies are taken from. Both count.",
  fields: (t) => ({
    from: t.int({ required: true, description: "The first." }),
    to: t.int({ required: true, description: "The last." }),
  }),
});

const fetchOptions = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  time: arg({ type: TimeSelector, description: "Left out: every step that there is." }),
  depth: arg({ type: DepthSelector, description: "Left out: the surface." }),
  weighting: arg({ type: Weighting, description: "Left out: AREA." }),
  weightBy: arg.id({
    description:
      "A variable that each cell's weight is multiplied by, such as biomass. Where it has no value, a cell does not count.",
  }),
  maskBy: arg({
    type: MaskInput,
    description: "Narrows each region to where a variable passes a test, such as a depth under 200 m.",
  }),
  predictors: arg.idList({ description: "Other variables that may help to fill gaps. Each is used only if it does." }),
  maxMissingFraction: arg.float({ description: "Statistics are null where more than this share is missing." }),
  skipFailedSources: arg.boolean({
    description: "Counts a file that fails as missing, with a warning, where it would be an error.",
  }),
});

export const fetchArguments = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  variables: arg.idList({ required: true, description: "Each as dataset/variable." }),
  regions: arg({ type: [RegionSelector], required: true, description: "The regions, in the order wanted." }),
  ...fetchOptions(arg),
});

export const tableArguments = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  shape: arg({ type: TableShapeType, description: "Left out: WIDE." }),
  statistics: arg({ type: [StatisticType], description: "Left out: MEAN and MISSING_FRACTION." }),
  quantiles: arg.floatList({ description: "Adds a column for each of these quantiles." }),
  thresholds: arg.floatList({ description: "Adds a column for the share above each of these values." }),
  baseline: arg({ type: Baseline, description: "Adds the anomaly from these years." }),
});

export const FetchResultType = builder.objectRef<FetchResult & { asked: Asked }>("FetchResult").implement({
  description: "Statistics by region, variable and period.",
  fields: (t) => ({
    periods: t.expose("periods", { type: [PeriodType], description: "Those asked for, even where there is no data." }),
    series: t.expose("series", { type: [SeriesType], description: "By region, then by variable, in the order asked." }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "What was doubtful. Read these before publishing the numbers.",
    }),
    table: t.field({
      type: TableType,
      description: "The same numbers as a flat table.",
      args: tableArguments(t.arg),
      resolve: (result, args) => resultTable(result, args.shape ?? "WIDE", tableMeasures(withoutNulls(args))),
    }),
  }),
});

builder.queryField("fetch", (t) =>
  t.field({
    type: FetchResultType,
    description: "What these variables were, over these regions, in these periods, and how much was missing.",
    args: fetchArguments(t.arg),
    resolve: async (_, args, context, info) => {
      const { variables, regions, ...options } = withoutNulls(args);
      const selected = await resolveRegions(regions, context);
      return withAsked(
        "fetch",
        withoutNulls(args),
        answer(variables, selected, options, selectedMeasures(info), context),
      );
    },
  }),
);

builder.objectField(RegionType, "series", (t) =>
  t.field({
    type: SeriesType,
    description: "A variable over this region. All the regions of a query that ask the same share one read.",
    args: { variable: t.arg.id({ required: true, description: "dataset/variable" }), ...fetchOptions(t.arg) },
    resolve: (region, args, context, info) => {
      const { variable, ...options } = withoutNulls(args);
      return context.series.load({ region, variable, options, measures: selectedMeasures(info) });
    },
  }),
);

addProvenance(FetchResultType);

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
      resolve: (_, __, { maxCost }) => maxCost,
    }),
  }),
});

builder.queryField("fetchCost", (t) =>
  t.field({
    type: CostType,
    description: "What such a fetch would cost. No value is read.",
    args: fetchArguments(t.arg),
    resolve: (_, args, context) => costOf(withoutNulls(args), context),
  }),
);
