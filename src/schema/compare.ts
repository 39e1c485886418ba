import type { StationScores } from "../engine/points/compare.ts";
import { orNull } from "../engine/points/sample-details.ts";
import type { Scores } from "../engine/points/scores.ts";
import { pairTable } from "../output/point-tables.ts";
import { compareRequest, modelArguments, observationArguments, observedTableArguments } from "../requests/compare.ts";
import { required } from "../requests/shared/arguments.ts";
import type { Answered } from "../resolvers/requests.ts";
import { answerQuery } from "../resolvers/requests.ts";
import { builder } from "./builder.ts";
import { graphqlArguments } from "./request-arguments.ts";
import { addAnswerFields } from "./request-fields.ts";
import { placeInputs, SampleStatusType, timeInput } from "./sample.ts";
import { TableType } from "./table.ts";

builder.inputType("ObservationInput", {
  description: "One measurement.",
  fields: (t) => ({
    ...placeInputs(t),
    time: timeInput(t),
    value: t.float({ description: "Left out where there is none." }),
    station: t.string({ description: "Left out: its position, or track where positions do not repeat." }),
  }),
});

builder.inputType("ObservationSource", {
  description: "One source of observations. Give either file or stations.",
  fields: (t) => ({
    file: t.field({ type: "Upload", description: observationArguments.file.description }),
    stations: t.id({ description: observationArguments.stations.description }),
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

export const ComparisonType = builder.objectRef<Answered<typeof compareRequest>>("Comparison").implement({
  description: "How well a variable agrees with observations, over all the pairs.",
  interfaces: [ScoresType],
  fields: (t) => ({
    stations: t.expose("stations", {
      type: [StationScoresType],
      description: "Every one, with those that could not be scored.",
    }),
    pairs: t.field({
      type: TableType,
      description: "Each observation beside the model's value and its status.",
      resolve: pairTable,
    }),
  }),
});

addAnswerFields(ComparisonType, compareRequest, "The scores, with a row for each station and a last row for all.");

const { observations, stations, file } = observationArguments;

/** There is a query for each way of giving the observations. All three ask the same kind of question. */
const QUERIES = {
  compare: { against: "observations that are given in the query", args: { observations: required(observations) } },
  compareStations: { against: "stations of the catalog", args: { stations: required(stations) } },
  compareFile: {
    against: "an uploaded table, which is not stored",
    args: { file: required(file), ...observedTableArguments },
  },
};

for (const [name, query] of Object.entries(QUERIES)) {
  builder.queryField(name, (t) =>
    t.field({
      type: ComparisonType,
      description: `Scores a model's variable against ${query.against}.`,
      args: graphqlArguments(t.arg, { ...modelArguments, ...query.args }),
      resolve: (_, args, context) => answerQuery(compareRequest, args, context),
    }),
  );
}
