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
  description: "A run of periods without a mean.",
  fields: (t) => ({
    from: t.exposeString("from", { description: "The label of the first." }),
    to: t.exposeString("to", { description: "That of the last." }),
    length: t.exposeInt("length", { description: "How many there are." }),
  }),
});

builder.objectFields(SeriesType, (t) => ({
  gaps: t.field({ type: [SeriesGapType], description: "In order of time.", resolve: gapsIn }),
}));

const ModelTermType = builder.objectRef<ModelTerm>("ModelTerm").implement({
  description: "One term of an additive model.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "s() is a spline, ti() a tensor product, and re() a random effect." }),
    basisSize: t.exposeInt("basisSize", { description: "How many coefficients it has." }),
    edf: t.exposeFloat("edf", { description: "How many of those the fit uses, in effect." }),
  }),
});

const ModelType = builder.objectRef<Model>("FillModel").implement({
  description: "One form that was tried.",
  fields: (t) => ({
    formula: t.exposeString("formula", { description: "Its terms." }),
    aic: t.exposeFloat("aic", { description: "Akaike's criterion, corrected for small samples. Less is better." }),
    edf: t.exposeFloat("edf", { description: "Its effective degrees of freedom." }),
    residualStdDev: t.exposeFloat("residualStdDev", { description: "In the variable's units." }),
    terms: t.expose("terms", { type: [ModelTermType], description: "In the order of the formula." }),
  }),
});

const AutocorrelationType = builder.objectRef<Autocorrelation>("Autocorrelation").implement({
  description: "What a basis in time leaves in the residuals.",
  fields: (t) => ({
    basisSize: t.exposeInt("basisSize", { description: "Of s(time)." }),
    edf: t.exposeFloat("edf", { description: "Of s(time)." }),
    lag1: t.exposeFloat("lag1", {
      nullable: true,
      description: "The correlation of each residual with its region's next.",
    }),
  }),
});

const GapCheckType = builder.objectRef<GapCheck>("GapCheck").implement({
  description: "How well hidden values were restored.",
  fields: (t) => ({
    count: t.exposeInt("count", { description: "How many were hidden and then filled." }),
    rmse: t.exposeFloat("rmse", { nullable: true, description: "Of the model." }),
    climatologyRmse: t.exposeFloat("climatologyRmse", {
      nullable: true,
      description: "Of each region's plain mean for that month.",
    }),
    coverage: t.exposeFloat("coverage", {
      nullable: true,
      description: "The share that lay within 1.96 standard errors.",
    }),
  }),
});

const FillingType = builder.objectRef<Filling>("Filling").implement({
  description: "How one variable's gaps are filled, and how far to trust that.",
  fields: (t) => ({
    variable: t.expose("variable", { type: VariableType, description: "The variable." }),
    models: t.field({
      type: [ModelType],
      description: "By AIC. The first is used. Empty where there is too little data.",
      resolve: ({ fitted }) => fitted?.models ?? [],
    }),
    autocorrelation: t.field({
      type: [AutocorrelationType],
      description: "Fits the best form again with each of these sizes for its basis in time.",
      args: { basisSizes: t.arg.intList({ required: true, description: "Up to 10, each from 3 to 200." }) },
      resolve: (filling, { basisSizes }, { access }) => autocorrelations(filling, basisSizes, access),
    }),
    check: t.field({
      type: GapCheckType,
      description: "Cuts gaps, fits the best form again, and scores it there.",
      args: {
        width: t.arg.int({ required: true, description: "Of each gap, in periods." }),
        positions: t.arg.stringList({
          description:
            "Labels of periods at which gaps start, in every region. Left out: each region's own, at random.",
        }),
        gapsPerRegion: t.arg.int({ description: "Left out: enough for a tenth of the periods." }),
        seed: t.arg.int({ description: "Left out: 1." }),
      },
      resolve: (filling, args, { access }) => checkGaps(filling, withoutNulls(args), access),
    }),
  }),
});

builder.objectField(FetchResultType, "filling", (t) =>
  t.field({ type: [FillingType], description: "One for each variable.", resolve: ({ fillings }) => fillings }),
);
