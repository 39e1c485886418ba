import type { ArgBuilder } from "@pothos/core";
import type { Comparison, StationScores } from "../engine/points/compare.ts";
import { orNull } from "../engine/points/sample-details.ts";
import type { Scores } from "../engine/points/scores.ts";
import type { WithProvenance } from "../engine/points/traced.ts";
import { pairTable, scoreTable } from "../output/point-tables.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { type Asked, withAsked } from "../resolvers/download-url.ts";
import { compareFile, compareInline, compareStations } from "../resolvers/points.ts";
import { builder, NoticeType } from "./builder.ts";
import { PointLayout } from "./match.ts";
import { addProvenance } from "./provenance.ts";
import { placeInputs, SampleStatusType, samplingArguments, timeInput } from "./sample.ts";
import { TableType } from "./table.ts";

export const ObservationInput = builder.inputType("ObservationInput", {
  description: "One measurement.",
  fields: (t) => ({
    ...placeInputs(t),
    time: timeInput(t),
    value: t.float({ description: "Left out where there is none." }),
    station: t.string({ description: "Left out: its position, or track where positions do not repeat." }),
  }),
});

const SCORES: Record<Exclude<keyof Scores, "count">, string> = {
  bias: "Model minus observation. For a direction, by the shorter turn.",
  mae: "The mean absolute error.",
  mse: "The mean squared error.",
  rmse: "Its root.",
  correlation: "Pearson's.",
  indexOfAgreement: "Willmott's: 1 − Σ(o−m)² / Σ(|m−ō| + |o−ō|)².",
  skillScore: "Murphy's: 1 − Σ(o−m)² / Σ(o−ō)².",
  modelMean: "Of the model's side of the pairs.",
  modelStdDev: "Its spread, dividing by the count.",
  observedMean: "Of the observed side, in the model's units.",
  observedStdDev: "Its spread, dividing by the count.",
};

const ScoresType = builder.interfaceRef<Scores>("Scores").implement({
  description: "Over the pairs in which both sides have a value. A score that they do not define is null.",
  fields: (t) => ({
    count: t.exposeInt("count", { description: "How many pairs there are." }),
    ...Object.fromEntries(
      Object.entries(SCORES).map(([name, description]) => [
        name,
        t.float({ nullable: true, description, resolve: (scores) => orNull(scores[name as keyof Scores]) }),
      ]),
    ),
  }),
});

const StationScoresType = builder.objectRef<StationScores>("StationScores").implement({
  description: "The scores of one station, cast or track.",
  interfaces: [ScoresType],
  fields: (t) => ({
    name: t.exposeString("name", { description: "As the observations give it, or else its position." }),
    lon: t.exposeFloat("lon", { description: "Of its first observation." }),
    lat: t.exposeFloat("lat", { description: "Likewise." }),
    status: t.expose("status", {
      type: SampleStatusType,
      description: "OK where it has a pair, and otherwise why not.",
    }),
  }),
});

export const ComparisonType = builder
  .objectRef<WithProvenance<Comparison> & { asked?: Asked }>("Comparison")
  .implement({
    description: "How well a variable agrees with observations, over all the pairs.",
    interfaces: [ScoresType],
    fields: (t) => ({
      stations: t.expose("stations", {
        type: [StationScoresType],
        description: "Every one, with those that could not be scored.",
      }),
      table: t.field({
        type: TableType,
        description: "The scores: a row for each station, and a last for all.",
        resolve: scoreTable,
      }),
      pairs: t.field({
        type: TableType,
        description: "Each observation beside the model's value and its status.",
        resolve: pairTable,
      }),
      warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful." }),
    }),
  });

addProvenance(ComparisonType);

export const comparing = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  variable: arg.id({ required: true, description: "The model, as dataset/variable." }),
  ...samplingArguments(arg),
  units: arg.string({
    description: "Of the observations, in place of any that they state. Known units are converted to the model's.",
  }),
  removeTide: arg.boolean({
    description: "Passes both sides through Godin's low-pass filter, which loses 35 hours at each end and gap.",
  }),
});

export const pairsArgument = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) =>
  arg.boolean({ description: "Gives the pairs, in place of the scores." });

export const fileComparing = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  layout: arg({ type: PointLayout, description: "Left out: the columns with the usual names." }),
  column: arg.string({
    description: "Of the measurements. Left out: the only column of numbers, or the one named like the variable.",
  }),
  stationColumn: arg.string({ description: "Left out: the one with a usual name." }),
  position: arg.floatList({
    description: "Longitude and latitude, for a file from one place that does not say where.",
  }),
  positions: arg({ type: "Upload", description: "A table of positions, joined by station and nearest time." }),
  within: arg.string({
    description: "How far in time such a position may lie from its measurement. Left out: 1h.",
  }),
});

builder.queryFields((t) => ({
  compare: t.field({
    type: ComparisonType,
    description: "Scores a variable against observations.",
    args: {
      ...comparing(t.arg),
      observations: t.arg({ type: [ObservationInput], required: true, description: "In any order." }),
    },
    resolve: (_, args, context) => withAsked("compare", withoutNulls(args), compareInline(withoutNulls(args), context)),
  }),
  compareStations: t.field({
    type: ComparisonType,
    description: "Scores a variable against stations of the catalog.",
    args: {
      ...comparing(t.arg),
      stations: t.arg.id({ required: true, description: "The observations, as dataset/variable." }),
    },
    resolve: (_, args, context) =>
      withAsked("compareStations", withoutNulls(args), compareStations(withoutNulls(args), context)),
  }),
  compareFile: t.field({
    type: ComparisonType,
    description: "Scores a variable against a table. Nothing is stored.",
    args: {
      ...comparing(t.arg),
      file: t.arg({ type: "Upload", required: true, description: "The observations." }),
      ...fileComparing(t.arg),
    },
    resolve: (_, args, context) => compareFile(withoutNulls(args), context),
  }),
}));
