import type { Measure } from "../engine/statistics/measures.ts";
import {
  classesOf,
  classShareOf,
  measureOf,
  NAMED_MEASURES,
  type Series,
  type Statistic,
} from "../engine/statistics/series.ts";
import { FIELD_MEASURES } from "../resolvers/selection.ts";
import { builder, NoticeType } from "./builder.ts";
import { RegionType } from "./region.ts";
import { PeriodType } from "./time.ts";
import { VariableType } from "./variable.ts";

type Listed = Statistic | "median" | "total" | "filled" | "filledStdError";

export const STATISTIC_DESCRIPTIONS: Record<Listed | "classes" | "wasFilled", string> = {
  filled:
    "The mean, with a model's estimate wherever it is null. Still null before and after all the values of the request.",
  filledStdError: "Of a filled value, as a guess at the mean that is missing. Null for the others.",
  wasFilled: "1 where filled is the model's estimate, and otherwise 0.",
  mean: "Σwx / Σw, where w is a cell's area inside the region × its time inside the period. Null where nothing has a value.",
  missingFraction:
    "The share of the region and period that has no value: clouds, land, area beyond the grid and absent steps. Null, like coverage, only for stations, which have no area.",
  min: "The least value.",
  max: "The greatest value.",
  stdDev: "The square root of the variance.",
  variance: "Σw(x − mean)² / Σw",
  areaTotal: "The mean times the region's whole area in km²: what is missing is taken to be like the rest.",
  weightedSum:
    "Σwx, with w in km² × the share of the period: what is missing adds nothing. By CELL_CENTER, each cell weighs 1 in place of its area.",
  count: "How many values entered: one for each cell and step that has one.",
  median: "The quantile 0.5.",
  total:
    "The sum over time of each step's mean, as for rain. A rate such as mm/day is multiplied by the step's length. Absent steps add nothing.",
  classes: "For categorical variables: the classes present, by rising value.",
  coverage: "The share of the region's area that the variable's cells cover.",
  cellCount:
    "How many cells carry weight in the region, with a value or without; for stations, how many positions it holds.",
};

const NUMBERS = { list: false, items: true } as const;

const ClassShare = builder.objectRef<{ series: Series; value: number }>("ClassShare").implement({
  description: "One class of a categorical variable, in one region.",
  fields: (t) => ({
    value: t.exposeInt("value", { description: "Its number in the data." }),
    label: t.string({
      nullable: true,
      description: "What it stands for, where the source says.",
      resolve: ({ series, value }) => series.variable.classLabels?.find((known) => known.value === value)?.label,
    }),
    fraction: t.floatList({
      nullable: NUMBERS,
      description: "Its share of what has a value, along the periods.",
      resolve: ({ series, value }) => classShareOf(series, value),
    }),
  }),
});

export const SeriesType = builder.objectRef<Series>("Series").implement({
  description:
    "One variable over one region. Each list runs along the periods. Only the statistics selected are computed.",
  fields: (t) => {
    const list = (statistic: Listed) =>
      t.floatList({
        nullable: NUMBERS,
        description: STATISTIC_DESCRIPTIONS[statistic],
        resolve: (series, _, { longLists }, info) =>
          longLists.later(info, () => measureOf(series, NAMED_MEASURES.get(statistic) as Measure)),
      });
    return {
      region: t.expose("region", { type: RegionType, description: "The region." }),
      variable: t.expose("variable", { type: VariableType, description: "The variable." }),
      periods: t.expose("periods", { type: [PeriodType], description: "The periods that the lists run along." }),
      warnings: t.expose("warnings", {
        type: [NoticeType],
        description: "What was doubtful in the read that gave this series.",
      }),
      coverage: t.exposeFloat("coverage", { nullable: true, description: STATISTIC_DESCRIPTIONS.coverage }),
      cellCount: t.exposeInt("cellCount", { description: STATISTIC_DESCRIPTIONS.cellCount }),
      mean: list("mean"),
      missingFraction: list("missingFraction"),
      min: list("min"),
      max: list("max"),
      stdDev: list("stdDev"),
      variance: list("variance"),
      areaTotal: list("areaTotal"),
      weightedSum: list("weightedSum"),
      count: list("count"),
      median: list("median"),
      total: list("total"),
      filled: list("filled"),
      filledStdError: list("filledStdError"),
      quantile: t.floatList({
        nullable: NUMBERS,
        description: "The least value at or below which this share of the weight lies.",
        args: { p: t.arg.float({ required: true, description: "From 0 to 1." }) },
        resolve: (series, args) => measureOf(series, FIELD_MEASURES.quantile(args)),
      }),
      fractionAbove: t.floatList({
        nullable: NUMBERS,
        description: "Of what has a value, the share that lies strictly above a threshold.",
        args: { threshold: t.arg.float({ required: true, description: "In the variable's units." }) },
        resolve: (series, args) => measureOf(series, FIELD_MEASURES.fractionAbove(args)),
      }),
      anomaly: t.floatList({
        nullable: NUMBERS,
        description: "The mean, less the plain average over the baseline years of the same period's mean.",
        args: {
          baselineFrom: t.arg.int({ required: true, description: "The baseline's first year." }),
          baselineTo: t.arg.int({ required: true, description: "Its last year." }),
        },
        resolve: (series, args) => measureOf(series, FIELD_MEASURES.anomaly(args)),
      }),
      classes: t.field({
        type: [ClassShare],
        description: STATISTIC_DESCRIPTIONS.classes,
        resolve: (series) => classesOf(series).map((value) => ({ series, value })),
      }),
    };
  },
});
