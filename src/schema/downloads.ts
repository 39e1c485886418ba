import type { ArgBuilder } from "@pothos/core";
import { withoutNulls } from "../resolvers/arguments.ts";
import { downloadUrl } from "../resolvers/download-url.ts";
import { checkOrder } from "../resolvers/orders.ts";
import { builder } from "./builder.ts";
import { ComparisonType, pairsArgument } from "./compare.ts";
import { DepthSelector } from "./depth.ts";
import { FetchResultType, tableArguments } from "./fetch.ts";
import { areaArguments } from "./mesh.ts";
import { detailsArgument, SampleResultType, SiteSeriesType } from "./sample.ts";
import { TableShapeType } from "./table.ts";

type Arguments = ArgBuilder<typeof builder.$inferSchemaTypes>;

export const FormatType = builder.enumType("Format", {
  description: "A kind of file.",
  values: {
    CSV: { description: "Delimited text." },
    PARQUET: { description: "Apache Parquet." },
    ARROW: { description: "Apache Arrow's file format, also called Feather." },
    GEOJSON: { description: "A feature for each region, with a property for each column and period. Only for fetch." },
    NETCDF: { description: "By the CF conventions. For fetch and subsets." },
    GEOTIFF: { description: "A band for each step. Only for subsets of evenly spaced regular grids." },
  },
});

const Totals = builder.enumType("Totals", {
  description: "Further rows, each with the same statistics over a larger whole.",
  values: {
    PER_PERIOD: { description: 'The region "all": the union of the regions.' },
    PER_REGION: { description: 'The period "all": the whole time asked for.' },
  },
});

export const spellingArguments = (arg: Arguments) => ({
  format: arg({ type: FormatType, description: "Left out: CSV." }),
  separator: arg.string({ description: "Of CSV: a comma, semicolon, bar, tab or space." }),
});

export const fileArguments = (arg: Arguments) => ({
  ...spellingArguments(arg),
  ...tableArguments(arg),
  totals: arg({ type: [Totals], description: "Left out: none." }),
});

export const subsetArguments = (arg: Arguments) => ({
  variable: arg.id({ required: true, description: "dataset/variable" }),
  ...areaArguments(arg),
  from: arg.string({ description: "Left out: its first step." }),
  to: arg.string({ description: "Counts whole. Left out: its last step." }),
  depth: arg({ type: DepthSelector, description: "Left out: the surface." }),
  format: arg({ type: FormatType, description: "Left out: NETCDF." }),
});

const ADDRESS = "An address that gives this question's answer as a file, anew each time that it is opened.";

builder.objectField(FetchResultType, "downloadUrl", (t) =>
  t.string({
    description: ADDRESS,
    args: fileArguments(t.arg),
    resolve: ({ asked }, args, context) => downloadUrl(asked, withoutNulls(args), context),
  }),
);

builder.objectField(SampleResultType, "downloadUrl", (t) =>
  t.string({
    description: `${ADDRESS} It has a row for each point.`,
    args: { ...spellingArguments(t.arg), details: detailsArgument(t.arg) },
    resolve: ({ asked }, args, context) => downloadUrl(asked, withoutNulls(args), context),
  }),
);

builder.objectField(SiteSeriesType, "downloadUrl", (t) =>
  t.string({
    description: ADDRESS,
    args: { ...spellingArguments(t.arg), shape: t.arg({ type: TableShapeType, description: "Left out: WIDE." }) },
    resolve: ({ asked }, args, context) => downloadUrl(asked, withoutNulls(args), context),
  }),
);

builder.objectField(ComparisonType, "downloadUrl", (t) =>
  t.string({
    nullable: true,
    description: `${ADDRESS} Null for an uploaded table, which submitCompare keeps an answer to.`,
    args: { ...spellingArguments(t.arg), pairs: pairsArgument(t.arg) },
    resolve: ({ asked }, args, context) => asked && downloadUrl(asked, withoutNulls(args), context),
  }),
);

builder.queryField("subsetUrl", (t) =>
  t.string({
    description: "An address that gives a variable's own cells and steps within a region, as a file.",
    args: subsetArguments(t.arg),
    async resolve(_, args, context) {
      await checkOrder({ kind: "subset", args: withoutNulls(args) }, context);
      return downloadUrl({ query: "subset", args: withoutNulls(args) }, {}, context);
    },
  }),
);
