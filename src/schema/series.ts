import { type Series, type Statistic, statisticOf } from "../engine/series.ts";
import { builder, NoticeType } from "./builder.ts";
import { RegionType } from "./region.ts";
import { PeriodType } from "./time.ts";
import { VariableType } from "./variable.ts";

export const STATISTIC_DESCRIPTIONS: Record<Statistic, string> = {
  mean: "Σwx / Σw, where w is a cell's area inside the region × its time inside the period. Null where nothing has a value.",
  missingFraction:
    "The share of the region and period that has no value: clouds, land, area beyond the grid and absent steps.",
  min: "The least value.",
  max: "The greatest value.",
  stdDev: "The square root of the variance.",
  variance: "Σw(x − mean)² / Σw",
  areaTotal: "The mean times the region's whole area in km²: what is missing is taken to be like the rest.",
  weightedSum:
    "Σwx, with w in km² × the share of the period: what is missing adds nothing. By CELL_CENTER, each cell weighs 1 in place of its area.",
  count: "How many values entered: one for each cell and step that has one.",
  coverage: "The share of the region's area that the variable's cells cover.",
  cellCount: "How many cells carry weight in the region, with a value or without.",
};

export const SeriesType = builder.objectRef<Series>("Series").implement({
  description:
    "One variable over one region. Each list runs along the periods. Only the statistics selected are computed.",
  fields: (t) => {
    const list = (statistic: Statistic) =>
      t.floatList({
        nullable: { list: false, items: true },
        description: STATISTIC_DESCRIPTIONS[statistic],
        resolve: (series) => statisticOf(series, statistic),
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
    };
  },
});
