import type { ArgBuilder, InputFieldBuilder } from "@pothos/core";
import { range } from "../arrays.ts";
import { type SampleColumn, STATUSES } from "../engine/points/sample-column.ts";
import { alongPoints, DETAILS, orNull } from "../engine/points/sample-details.ts";
import type { SiteSeries } from "../engine/points/site-series.ts";
import type { WithProvenance } from "../engine/points/traced.ts";
import { siteTable, timeText } from "../output/point-tables.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { type Asked, withAsked } from "../resolvers/download-url.ts";
import { type Sample, sample, sampleFrames, siteSeries } from "../resolvers/points.ts";
import { builder, NoticeType } from "./builder.ts";
import { DepthSelector } from "./depth.ts";
import { addProvenance } from "./provenance.ts";
import { TableShapeType, TableType } from "./table.ts";
import { PeriodType, TimeSelector } from "./time.ts";
import { VariableType } from "./variable.ts";

type Types = typeof builder.$inferSchemaTypes;

export const NULLABLE_ITEMS = { list: false, items: true } as const;

export const placeInputs = (t: InputFieldBuilder<Types, "InputObject">) => ({
  lon: t.float({ required: true, description: "Degrees east." }),
  lat: t.float({ required: true, description: "Degrees north." }),
  depth: t.float({ description: "Metres below the surface." }),
});

export const timeInput = (t: InputFieldBuilder<Types, "InputObject">) =>
  t.string({
    description:
      "An instant, in UTC unless it has a zone. A date is its midnight. A variable of one step, or none, needs no time.",
  });

const PointInput = builder.inputType("PointInput", {
  description: "A place, and perhaps a time and a depth.",
  fields: (t) => ({ ...placeInputs(t), time: timeInput(t) }),
});

const FrameInput = builder.inputType("FrameInput", {
  description: "Regular steps in time, for one individual at one place.",
  fields: (t) => ({
    individual: t.string({ required: true, description: "Its name." }),
    ...placeInputs(t),
    start: t.string({ required: true, description: "The time of the first step." }),
    length: t.string({ required: true, description: "As in 30d. The end is no step." }),
    resolution: t.string({ required: true, description: "The time between steps, as in 2m or 1h." }),
  }),
});

const SiteInput = builder.inputType("SiteInput", {
  description: "A fixed place.",
  fields: (t) => ({ name: t.string({ required: true, description: "Its name in the answer." }), ...placeInputs(t) }),
});

const Interpolation = builder.enumType("Interpolation", {
  description: "How a value is found among cells or steps.",
  values: {
    NEAREST: { description: "The one that holds the point or the time. Of snapshots, the nearest." },
    LINEAR: {
      description: "Bilinear on grids, barycentric among a mesh's nodes, and linear between the steps' centres.",
    },
  },
});

const FillInput = builder.inputType("FillInput", {
  description: "One of its fields, for points whose own cell has no value or that lie outside the domain.",
  fields: (t) => ({
    nearestWithinKm: t.float({
      description: "The nearest cell that has a value, if its centre is within this distance.",
    }),
    meanWithinKm: t.float({ description: "The plain mean of all such cells." }),
  }),
});

const TimeWindow = builder.inputType("TimeWindow", {
  description: "A stretch around each point's time. The 7 days before are -7d to 0d.",
  fields: (t) => ({
    from: t.string({ required: true, description: "A number and one of s, m, h, d and w. Included." }),
    to: t.string({ required: true, description: "Likewise, but excluded." }),
  }),
});

const SampleStatistic = builder.enumType("SampleStatistic", {
  description: "What is taken over a radius or a stretch of time.",
  values: {
    MEAN: { description: "Weighted by area and time." },
    MIN: { description: "The least value." },
    MAX: { description: "The greatest value." },
    STD_DEV: { description: "Weighted like the mean." },
  },
});

const MEANINGS = {
  OK: "It has a value.",
  FILLED: "It has a value from the cells around it.",
  NO_DATA: "It lies on land, under cloud, below the sea floor, or in a gap between steps.",
  OUTSIDE_DOMAIN: "No cell holds it.",
  OUTSIDE_TIME: "It lies before the first step or after the last.",
};

export const SampleStatusType = builder.enumType("SampleStatus", {
  description: "Where a point's value came from, or why it has none.",
  values: Object.fromEntries(STATUSES.map((status) => [status, { value: status, description: MEANINGS[status] }])),
});

const spaceArguments = (arg: ArgBuilder<Types>) => ({
  depth: arg({ type: DepthSelector, description: "For points that carry no depth of their own." }),
  inSpace: arg({ type: Interpolation, description: "Left out: NEAREST." }),
  fill: arg({ type: FillInput, description: "Left out: nothing is filled." }),
  radiusKm: arg.float({
    description: "Takes the statistic within this distance, with each cell weighed by its area in the circle.",
  }),
  statistic: arg({ type: SampleStatistic, description: "Left out: MEAN." }),
  skipFailedSources: arg.boolean({
    description: "Counts a file that fails as missing, with a warning, where it would be an error.",
  }),
});

export const samplingArguments = (arg: ArgBuilder<Types>) => ({
  ...spaceArguments(arg),
  inTime: arg({ type: Interpolation, description: "Left out: NEAREST." }),
  offset: arg.string({ description: "Moves each point's time, as in -1d." }),
  window: arg({ type: TimeWindow, description: "Takes the statistic over this stretch of time." }),
});

export const detailsArgument = (arg: ArgBuilder<Types>) =>
  arg.boolean({ description: "Adds the cell, distance, time and missing fraction of each value." });

export const variablesArgument = (arg: ArgBuilder<Types>) =>
  arg.idList({ required: true, description: "Each as dataset/variable." });

const SampleColumnType = builder.objectRef<SampleColumn>("SampleColumn").implement({
  description:
    "One variable. Each list runs along the points. Where several cells or steps made a value, the one that weighed most is told.",
  fields: (t) => {
    const numbers = (detail: Exclude<keyof typeof DETAILS, "time">, description: string) =>
      t.floatList({ nullable: NULLABLE_ITEMS, description, resolve: (column) => alongPoints(column, DETAILS[detail]) });
    return {
      variable: t.field({
        type: VariableType,
        description: "What was sampled.",
        resolve: ({ variable }) => variable.info,
      }),
      values: t.floatList({
        nullable: NULLABLE_ITEMS,
        description: "Null where the status says why.",
        resolve: ({ values }) => Array.from(values, orNull),
      }),
      status: t.expose("status", { type: [SampleStatusType], description: "Where each value came from." }),
      cells: t.intList({
        nullable: NULLABLE_ITEMS,
        description: "The node or element, or a grid's cell counted row by row as stored. From 1.",
        resolve: (column) => alongPoints(column, DETAILS.cell),
      }),
      cellLons: numbers("cellLon", "Of the cell's centre."),
      cellLats: numbers("cellLat", "Likewise."),
      distancesKm: numbers("distanceKm", "From the point to that centre."),
      times: t.stringList({
        nullable: NULLABLE_ITEMS,
        description: "The step's label.",
        resolve: (column) => alongPoints(column, DETAILS.time),
      }),
      missingFractions: numbers("missingFraction", "The share of the radius and of the time that had no value."),
    };
  },
});

const SamplePoint = builder.objectRef<{ result: Sample; point: number }>("SamplePoint").implement({
  description: "Where and when a value was asked for.",
  fields: (t) => ({
    individual: t.string({
      nullable: true,
      description: "Whose frame it is a step of.",
      resolve: ({ result, point }) => result.individuals?.[point],
    }),
    lon: t.float({ description: "As given.", resolve: ({ result, point }) => result.points.lons[point] }),
    lat: t.float({ description: "As given.", resolve: ({ result, point }) => result.points.lats[point] }),
    time: t.string({
      nullable: true,
      description: "In UTC, before any offset.",
      resolve: ({ result, point }) => timeText(result.points.times[point]),
    }),
  }),
});

export const SampleResultType = builder.objectRef<Sample & { asked: Asked }>("SampleResult").implement({
  description: "Variables at points.",
  fields: (t) => ({
    columns: t.expose("columns", {
      type: [SampleColumnType],
      description: "One for each variable, in the order asked.",
    }),
    points: t.field({
      type: [SamplePoint],
      description: "In the order asked.",
      resolve: (result) => range(result.points.lons.length).map((point) => ({ result, point })),
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful." }),
  }),
});

export const SiteSeriesType = builder.objectRef<WithProvenance<SiteSeries> & { asked: Asked }>("SiteResult").implement({
  description: "Variables at fixed sites, period by period.",
  fields: (t) => ({
    sites: t.exposeStringList("sites", { description: "Their names, in the order asked." }),
    periods: t.expose("periods", { type: [PeriodType], description: "Those asked for, even where there is no data." }),
    columns: t.expose("columns", {
      type: [SampleColumnType],
      description: "One for each variable. Its lists run by period, and then by site.",
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful." }),
    table: t.field({
      type: TableType,
      description: "WIDE has a column for each site and variable. LONG has a row, with its status.",
      args: { shape: t.arg({ type: TableShapeType, description: "Left out: WIDE." }) },
      resolve: (series, { shape }) => siteTable(series, shape ?? "WIDE"),
    }),
  }),
});

builder.queryFields((t) => ({
  sample: t.field({
    type: SampleResultType,
    description: "What these variables were at these points.",
    args: {
      variables: variablesArgument(t.arg),
      points: t.arg({ type: [PointInput], required: true, description: "In any order." }),
      ...samplingArguments(t.arg),
    },
    resolve: (_, args, context) => withAsked("sample", withoutNulls(args), sample(withoutNulls(args), context)),
  }),
  sampleFrames: t.field({
    type: SampleResultType,
    description: "Makes regular steps for each individual, and samples them.",
    args: {
      variables: variablesArgument(t.arg),
      frames: t.arg({ type: [FrameInput], required: true, description: "One for each individual." }),
      ...samplingArguments(t.arg),
    },
    resolve: (_, args, context) =>
      withAsked("sampleFrames", withoutNulls(args), sampleFrames(withoutNulls(args), context)),
  }),
  sampleSites: t.field({
    type: SiteSeriesType,
    description: "Whole time series at fixed places. A period of several steps gets their statistic.",
    args: {
      variables: variablesArgument(t.arg),
      sites: t.arg({ type: [SiteInput], required: true, description: "The places." }),
      time: t.arg({ type: TimeSelector, description: "Left out: every step that there is." }),
      ...spaceArguments(t.arg),
    },
    resolve: (_, args, context) =>
      withAsked("sampleSites", withoutNulls(args), siteSeries(withoutNulls(args), context)),
  }),
}));

addProvenance(SampleResultType);
addProvenance(SiteSeriesType);
