import type { StationScores } from "../engine/points/compare.ts";
import { nanToNull } from "../engine/points/sample-details.ts";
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
  description: "One measurement to compare with a model.",
  fields: (t) => ({
    ...placeInputs(t),
    time: timeInput(t),
    value: t.float({ description: "The measured value. Omit it where the measurement is missing." }),
    station: t.string({
      description:
        'The name of the station, cast or track that the measurement belongs to. Default: the measurement\'s position, or "track" where positions do not repeat.',
    }),
  }),
});

builder.inputType("ObservationSource", {
  description: "One source of observations. Give either file or stations.",
  fields: (t) => ({
    file: t.field({ type: "Upload", description: observationArguments.file.description }),
    stations: t.id({ description: observationArguments.stations.description }),
  }),
});

const SCORE_DESCRIPTIONS: Record<Exclude<keyof Scores, "count">, string> = {
  bias: "The mean of model minus observation, in the model variable's units. For directions, each difference is taken the shorter way round the compass.",
  mae: "The mean absolute error, in the model variable's units.",
  mse: "The mean squared error, in the square of the model variable's units.",
  rmse: "The root mean squared error, in the model variable's units.",
  correlation: "Pearson's correlation between the model and the observations, from -1 to 1.",
  indexOfAgreement:
    "Willmott's index of agreement, from 0 to 1: 1 − Σ(o−m)² / Σ(|m−ō| + |o−ō|)², where m is the model, o the observation and ō the observed mean.",
  skillScore:
    "Murphy's skill score, where 1 is a perfect match: 1 − Σ(o−m)² / Σ(o−ō)², where m is the model, o the observation and ō the observed mean.",
  modelMean: "The mean of the model's values over the complete pairs, in the model variable's units.",
  modelStdDev:
    "The standard deviation of the model's values over the complete pairs (dividing by n), in the model variable's units.",
  observedMean: "The mean of the observed values over the complete pairs, in the model variable's units.",
  observedStdDev:
    "The standard deviation of the observed values over the complete pairs (dividing by n), in the model variable's units.",
};

const ScoresType = builder.interfaceRef<Scores>("Scores").implement({
  description:
    "Measures of agreement between a model and observations, over the pairs in which both have a value. A score that is undefined for those pairs is null.",
  fields: (t) => ({
    count: t.exposeInt("count", {
      description: "The number of pairs in which both the model and the observation have a value.",
    }),
    ...Object.fromEntries(
      Object.entries(SCORE_DESCRIPTIONS).map(([name, description]) => [
        name,
        t.float({ nullable: true, description, resolve: (scores) => nanToNull(scores[name as keyof Scores]) }),
      ]),
    ),
  }),
});

const StationScoresType = builder.objectRef<StationScores>("StationScores").implement({
  description: "The scores of one station, cast or track.",
  interfaces: [ScoresType],
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "The station's name as the observations give it, or else its position.",
    }),
    lon: t.exposeFloat("lon", { description: "The longitude of the station's first observation, in degrees east." }),
    lat: t.exposeFloat("lat", { description: "The latitude of the station's first observation, in degrees north." }),
    status: t.expose("status", {
      type: SampleStatusType,
      description: "OK where the station has at least one complete pair, and otherwise the reason why it has none.",
    }),
  }),
});

const ComparisonType = builder.objectRef<Answered<typeof compareRequest>>("Comparison").implement({
  description: "How well a model's variable agrees with observations, over the pairs of all stations together.",
  interfaces: [ScoresType],
  fields: (t) => ({
    stations: t.expose("stations", {
      type: [StationScoresType],
      description: "The scores of each station. Stations that could not be scored are listed too.",
    }),
    pairs: t.field({
      type: TableType,
      description: "A table with a row for each observation, beside the model's value and its status.",
      resolve: pairTable,
    }),
  }),
});

addAnswerFields(
  ComparisonType,
  compareRequest,
  "A table of the scores, with a row for each station and a last row for all stations together.",
);

const { observations, stations, file } = observationArguments;

/** There is a query for each way of giving the observations. All three ask the same kind of question. */
const QUERIES = {
  compare: { against: "observations that are given in the query", args: { observations: required(observations) } },
  compareStations: { against: "station observations in the catalog", args: { stations: required(stations) } },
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
