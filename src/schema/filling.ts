import { type Autocorrelation, autocorrelations, checkGaps, type GapCheck } from "../engine/filling/diagnostics.ts";
import type { Filling } from "../engine/filling/filling.ts";
import type { Model, ModelTerm } from "../engine/filling/fit-task.ts";
import type { SeriesGap } from "../engine/statistics/series.ts";
import { gapsIn } from "../engine/statistics/series.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder } from "./builder.ts";
import { FetchResultType } from "./fetch.ts";
import { SeriesType } from "./series.ts";
import { VariableType } from "./variable.ts";

const SeriesGapType = builder.objectRef<SeriesGap>("SeriesGap").implement({
  description: "A run of consecutive periods in which a series has no mean.",
  fields: (t) => ({
    from: t.exposeString("from", { description: "The label of the gap's first period." }),
    to: t.exposeString("to", { description: "The label of the gap's last period." }),
    length: t.exposeInt("length", { description: "The number of periods in the gap." }),
  }),
});

builder.objectFields(SeriesType, (t) => ({
  gaps: t.field({
    type: [SeriesGapType],
    description: "The runs of periods in which the series has no mean, in order of time.",
    resolve: gapsIn,
  }),
}));

const ModelTermType = builder.objectRef<ModelTerm>("ModelTerm").implement({
  description: "One term of the additive model that fills gaps.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "The term's name, in which s() is a spline, ti() a tensor product, and re() a random effect.",
    }),
    basisSize: t.exposeInt("basisSize", { description: "The number of coefficients in the term." }),
    edf: t.exposeFloat("edf", { description: "The term's effective degrees of freedom." }),
  }),
});

const ModelType = builder.objectRef<Model>("FillModel").implement({
  description: "One candidate model that was fitted to fill gaps.",
  fields: (t) => ({
    formula: t.exposeString("formula", { description: "The model's formula, which lists its terms." }),
    aic: t.exposeFloat("aic", {
      description: "The model's Akaike information criterion, corrected for small samples. Lower is better.",
    }),
    edf: t.exposeFloat("edf", { description: "The model's effective degrees of freedom." }),
    residualStdDev: t.exposeFloat("residualStdDev", {
      description: "The standard deviation of the model's residuals, in the variable's units.",
    }),
    terms: t.expose("terms", { type: [ModelTermType], description: "The model's terms, in the order of its formula." }),
  }),
});

const AutocorrelationType = builder.objectRef<Autocorrelation>("Autocorrelation").implement({
  description: "The autocorrelation left in a gap-filling model's residuals, for one basis size of the spline in time.",
  fields: (t) => ({
    basisSize: t.exposeInt("basisSize", { description: "The basis size of the spline in time, s(time)." }),
    edf: t.exposeFloat("edf", { description: "The effective degrees of freedom of the spline in time, s(time)." }),
    lag1: t.exposeFloat("lag1", {
      nullable: true,
      description:
        "The lag-1 autocorrelation: the correlation of each residual with the same region's residual in the next period.",
    }),
  }),
});

const GapCheckType = builder.objectRef<GapCheck>("GapCheck").implement({
  description:
    "The result of a cross-validation: how well the gap-filling model restored values that were hidden from it.",
  fields: (t) => ({
    count: t.exposeInt("count", { description: "The number of values that were hidden and then filled." }),
    rmse: t.exposeFloat("rmse", {
      nullable: true,
      description: "The root mean squared error of the filled values, in the variable's units.",
    }),
    climatologyRmse: t.exposeFloat("climatologyRmse", {
      nullable: true,
      description:
        "For comparison, the root mean squared error of filling with each region's unweighted mean for that month, in the variable's units.",
    }),
    coverage: t.exposeFloat("coverage", {
      nullable: true,
      description:
        "The fraction of hidden values, from 0 to 1, that lay within 1.96 standard errors of the filled value.",
    }),
  }),
});

const FillingType = builder.objectRef<Filling>("Filling").implement({
  description: "How one variable's gaps are filled, with diagnostics that show how far to trust the filled values.",
  fields: (t) => ({
    variable: t.expose("variable", { type: VariableType, description: "The variable whose gaps are filled." }),
    models: t.field({
      type: [ModelType],
      description:
        "The candidate models, from lowest to highest AIC. The first one fills the gaps. Empty where there is too little data.",
      resolve: ({ fitted }) => fitted?.models ?? [],
    }),
    autocorrelation: t.field({
      type: [AutocorrelationType],
      description:
        "Refits the best model with each basis size for its spline in time, and gives the autocorrelation of the residuals.",
      args: {
        basisSizes: t.arg.intList({
          required: true,
          description: "The basis sizes to try: up to 10 numbers, each from 3 to 200.",
        }),
      },
      resolve: (filling, { basisSizes }, { access }) => autocorrelations(filling, basisSizes, access),
    }),
    check: t.field({
      type: GapCheckType,
      description:
        "Cross-validates the filling: hides some values, refits the best model, and scores it on the hidden values.",
      args: {
        width: t.arg.int({ required: true, description: "The length of each artificial gap, in periods." }),
        positions: t.arg.stringList({
          description:
            "The labels of the periods at which artificial gaps start, in every region. Default: random positions, drawn separately for each region.",
        }),
        gapsPerRegion: t.arg.int({
          description: "The number of random gaps in each region. Default: enough to hide a tenth of the periods.",
        }),
        seed: t.arg.int({ description: "The seed for the random positions of the gaps. Default: 1." }),
      },
      resolve: (filling, args, { access }) => checkGaps(filling, withoutNulls(args), access),
    }),
  }),
});

builder.objectField(FetchResultType, "filling", (t) =>
  t.field({
    type: [FillingType],
    description: "The gap-filling models and their diagnostics, with an item for each variable.",
    resolve: ({ fillings }) => fillings,
  }),
);
