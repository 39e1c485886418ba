import type { InputFieldBuilder } from "@pothos/core";
import { range } from "../arrays.ts";
import { type SampleColumn, STATUSES } from "../engine/points/sample-column.ts";
import { alongPoints, DETAILS, orNull } from "../engine/points/sample-details.ts";
import { timeText } from "../output/point-tables.ts";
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
  lon: t.float({ required: true, description: "Degrees east." }),
  lat: t.float({ required: true, description: "Degrees north." }),
  depth: t.float({ description: "Metres below the surface." }),
});

export const timeInput = (t: InputFieldBuilder<Types, "InputObject">) =>
  t.string({
    description:
      "An instant, in UTC unless it has a zone. A date is its midnight. A variable of one step, or none, needs no time.",
  });

builder.inputType("PointInput", {
  description: "A place, and perhaps a time and a depth.",
  fields: (t) => ({ ...placeInputs(t), time: timeInput(t) }),
});

builder.inputType("FrameInput", {
  description: "Regular steps in time, for one individual at one place.",
  fields: (t) => ({
    individual: t.string({ required: true, description: "Its name." }),
    ...placeInputs(t),
    start: t.string({ required: true, description: "The time of the first step." }),
    length: t.string({ required: true, description: "As in 30d. The end is no step." }),
    resolution: t.string({ required: true, description: "The time between steps, as in 2m or 1h." }),
  }),
});

builder.inputType("SiteInput", {
  description: "A fixed place.",
  fields: (t) => ({ name: t.string({ required: true, description: "Its name in the answer." }), ...placeInputs(t) }),
});

builder.inputType("FillInput", {
  description: "One of its fields, for points whose own cell has no value or that lie outside the domain.",
  fields: (t) => ({
    nearestWithinKm: t.float({
      description: "The nearest cell that has a value, if its centre is within this distance.",
    }),
    meanWithinKm: t.float({ description: "The plain mean of all such cells." }),
  }),
});

builder.inputType("TimeWindow", {
  description: "A stretch around each point's time. The 7 days before are -7d to 0d.",
  fields: (t) => ({
    from: t.string({ required: true, description: "A number and one of s, m, h, d and w. Included." }),
    to: t.string({ required: true, description: "Likewise, but excluded." }),
  }),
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

type Sample = Answered<typeof sampleRequest> & { individuals?: string[] };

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

export const SampleResultType = builder.objectRef<Sample>("SampleResult").implement({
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
  }),
});

export const SiteSeriesType = builder.objectRef<Answered<typeof sampleSitesRequest>>("SiteResult").implement({
  description: "Variables at fixed sites, period by period.",
  fields: (t) => ({
    sites: t.exposeStringList("sites", { description: "Their names, in the order asked." }),
    periods: t.expose("periods", { type: [PeriodType], description: "Those asked for, even where there is no data." }),
    columns: t.expose("columns", {
      type: [SampleColumnType],
      description: "One for each variable. Its lists run by period, and then by site.",
    }),
  }),
});

addAnswerFields(SampleResultType, sampleRequest, "A table with a row for each point.");
addQuery(sampleRequest, SampleResultType);
addQuery(sampleFramesRequest, SampleResultType);

addAnswerFields(SiteSeriesType, sampleSitesRequest, "The series as a flat table.");
addQuery(sampleSitesRequest, SiteSeriesType);
