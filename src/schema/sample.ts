import type { InputFieldBuilder } from "@pothos/core";
import { range } from "../arrays.ts";
import { SAMPLE_STATUSES, type SampleColumn } from "../engine/points/sample-column.ts";
import { detailOfEachPoint, nanToNull, SAMPLE_DETAILS } from "../engine/points/sample-details.ts";
import { formatTimeOrNull } from "../output/point-tables.ts";
import { sampleRequest } from "../requests/sample.ts";
import { sampleFramesRequest } from "../requests/sample-frames.ts";
import { sampleSitesRequest } from "../requests/sample-sites.ts";
import type { Answered } from "../resolvers/requests.ts";
import { builder, NULLABLE_ITEMS } from "./builder.ts";
import { addAnswerFields, addQuery } from "./request-fields.ts";
import { PeriodType } from "./time.ts";
import { VariableType } from "./variable.ts";

type Types = typeof builder.$inferSchemaTypes;

export const placeInputs = (t: InputFieldBuilder<Types, "InputObject">) => ({
  lon: t.float({ required: true, description: "The longitude, in degrees east." }),
  lat: t.float({ required: true, description: "The latitude, in degrees north." }),
  depth: t.float({ description: "The depth, in metres below the surface." }),
});

export const timeInput = (t: InputFieldBuilder<Types, "InputObject">) =>
  t.string({
    description:
      "The time in ISO 8601, taken as UTC unless it has a time zone. A date means 00:00 on that day. A variable with one time step, or none, needs no time.",
  });

builder.inputType("PointInput", {
  description: "A position at which to sample, with an optional time and depth.",
  fields: (t) => ({ ...placeInputs(t), time: timeInput(t) }),
});

builder.inputType("FrameInput", {
  description: "A run of regular time steps, for one individual at one position.",
  fields: (t) => ({
    individual: t.string({ required: true, description: "The name of the individual, such as a tagged animal." }),
    ...placeInputs(t),
    start: t.string({ required: true, description: "The time of the frame's first step, in ISO 8601." }),
    length: t.string({
      required: true,
      description: "The duration that the frame spans, such as 30d. No step falls on the end itself.",
    }),
    resolution: t.string({ required: true, description: "The time between the frame's steps, such as 2m or 1h." }),
  }),
});

builder.inputType("SiteInput", {
  description: "A named, fixed position at which to sample a time series.",
  fields: (t) => ({
    name: t.string({ required: true, description: "The site's name in the answer." }),
    ...placeInputs(t),
  }),
});

builder.inputType("FillInput", {
  description:
    "How to fill points that lie outside the domain or in a cell without a value. Give either nearestWithinKm or meanWithinKm.",
  fields: (t) => ({
    nearestWithinKm: t.float({
      description: "Takes the value of the nearest cell that has one, if that cell's centre is within this many km.",
    }),
    meanWithinKm: t.float({
      description:
        "Takes the unweighted mean of all cells that have a value and whose centres are within this many km.",
    }),
  }),
});

builder.inputType("TimeWindow", {
  description: "A time range relative to each point's time. For example, the 7 days before a point are -7d to 0d.",
  fields: (t) => ({
    from: t.string({
      required: true,
      description:
        "The window's start (included), as an offset from the point's time: a number and one of s, m, h, d and w, such as -7d.",
    }),
    to: t.string({
      required: true,
      description:
        "The window's end (excluded), as an offset from the point's time: a number and one of s, m, h, d and w, such as 0d.",
    }),
  }),
});

const STATUS_DESCRIPTIONS = {
  OK: "The point has a value.",
  FILLED: "The point's value was filled from nearby cells.",
  NO_DATA:
    "The point has no value, because it lies on land, under cloud, below the sea floor, or in a gap between time steps.",
  OUTSIDE_DOMAIN: "The point lies outside the variable's grid or mesh.",
  OUTSIDE_TIME: "The point's time is before the variable's first time step or after its last.",
};

export const SampleStatusType = builder.enumType("SampleStatus", {
  description: "Where a point's value came from, or why it has none.",
  values: Object.fromEntries(
    SAMPLE_STATUSES.map((status) => [status, { value: status, description: STATUS_DESCRIPTIONS[status] }]),
  ),
});

const SampleColumnType = builder.objectRef<SampleColumn>("SampleColumn").implement({
  description:
    "One variable's samples. Each list has an item for each point. Where several cells or time steps contributed to a value, the cell and step with the greatest weight are reported.",
  fields: (t) => {
    const detailField = (detail: Exclude<keyof typeof SAMPLE_DETAILS, "time">, description: string) =>
      t.floatList({
        nullable: NULLABLE_ITEMS,
        description,
        resolve: (column) => detailOfEachPoint(column, SAMPLE_DETAILS[detail]),
      });
    return {
      variable: t.field({
        type: VariableType,
        description: "The variable that was sampled.",
        resolve: ({ variable }) => variable.info,
      }),
      values: t.floatList({
        nullable: NULLABLE_ITEMS,
        description:
          "The value at each point, in the variable's units. Where a value is null, status gives the reason.",
        resolve: ({ values }) => Array.from(values, nanToNull),
      }),
      status: t.expose("status", {
        type: [SampleStatusType],
        description: "Where each point's value came from, or why the point has no value.",
      }),
      cells: t.intList({
        nullable: NULLABLE_ITEMS,
        description:
          "The number of the node, element or grid cell that each value came from, counted from 1. Grid cells are counted row by row, in the file's order.",
        resolve: (column) => detailOfEachPoint(column, SAMPLE_DETAILS.cell),
      }),
      cellLons: detailField(
        "cellLon",
        "The longitude of the centre of the cell that each value came from, in degrees east.",
      ),
      cellLats: detailField(
        "cellLat",
        "The latitude of the centre of the cell that each value came from, in degrees north.",
      ),
      distancesKm: detailField(
        "distanceKm",
        "The distance from each point to the centre of the cell that its value came from, in km.",
      ),
      times: t.stringList({
        nullable: NULLABLE_ITEMS,
        description: "The label of the time step that each value came from.",
        resolve: (column) => detailOfEachPoint(column, SAMPLE_DETAILS.time),
      }),
      missingFractions: detailField(
        "missingFraction",
        "For each point, the fraction of the sampled area and time, from 0 to 1, that had no value.",
      ),
    };
  },
});

type Sample = Answered<typeof sampleRequest> & { individuals?: string[] };

const SamplePoint = builder.objectRef<{ result: Sample; point: number }>("SamplePoint").implement({
  description: "The position and time at which a value was requested.",
  fields: (t) => ({
    individual: t.string({
      nullable: true,
      description:
        "The name of the individual whose frame this point belongs to. Null unless the query is sampleFrames.",
      resolve: ({ result, point }) => result.individuals?.[point],
    }),
    lon: t.float({
      description: "The point's longitude as it was given, in degrees east.",
      resolve: ({ result, point }) => result.points.lons[point],
    }),
    lat: t.float({
      description: "The point's latitude as it was given, in degrees north.",
      resolve: ({ result, point }) => result.points.lats[point],
    }),
    time: t.string({
      nullable: true,
      description: "The point's time in UTC, before any offset is applied. Null where no time was given.",
      resolve: ({ result, point }) => formatTimeOrNull(result.points.times[point]),
    }),
  }),
});

const SampleResultType = builder.objectRef<Sample>("SampleResult").implement({
  description: "The values of variables at points.",
  fields: (t) => ({
    columns: t.expose("columns", {
      type: [SampleColumnType],
      description: "The samples of each variable, in the order requested.",
    }),
    points: t.field({
      type: [SamplePoint],
      description: "The points that were sampled, in the order requested.",
      resolve: (result) => range(result.points.lons.length).map((point) => ({ result, point })),
    }),
  }),
});

const SiteSeriesType = builder.objectRef<Answered<typeof sampleSitesRequest>>("SiteResult").implement({
  description: "The values of variables at fixed sites, period by period.",
  fields: (t) => ({
    sites: t.exposeStringList("sites", { description: "The names of the sites, in the order requested." }),
    periods: t.expose("periods", {
      type: [PeriodType],
      description: "The periods that were requested, including any without data.",
    }),
    columns: t.expose("columns", {
      type: [SampleColumnType],
      description:
        "The samples of each variable. Each list holds all sites for the first period, then all sites for the second, and so on.",
    }),
  }),
});

addAnswerFields(SampleResultType, sampleRequest, "The samples as a table, with a row for each point.");
addQuery(sampleRequest, SampleResultType);
addQuery(sampleFramesRequest, SampleResultType);

addAnswerFields(SiteSeriesType, sampleSitesRequest, "The sites' time series as a flat table.");
addQuery(sampleSitesRequest, SiteSeriesType);
