import { parseStatistic, STATISTICS } from "../engine/statistics/registry.ts";
import { classesOf, classShareOf, valuesOf } from "../engine/statistics/series.ts";
import type { Series } from "../engine/statistics/statistic.ts";
import { statisticOfField } from "../resolvers/selection.ts";
import type { SeriesWithWarnings } from "../resolvers/series-loader.ts";
import { builder, NoticeType, NULLABLE_ITEMS } from "./builder.ts";
import { RegionType } from "./region.ts";
import { PeriodType } from "./time.ts";
import { VariableType } from "./variable.ts";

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
      nullable: NULLABLE_ITEMS,
      description: "Its share of what has a value, along the periods.",
      resolve: ({ series, value }) => classShareOf(series, value),
    }),
  }),
});

const descriptionOf = (name: string): string => parseStatistic(name).definition.description;

/** The statistics whose fields are not lists of numbers. */
const WITH_OWN_TYPE = ["coverage", "cellCount", "classes", "wasFilled"];

export const SeriesType = builder.objectRef<SeriesWithWarnings>("Series").implement({
  description:
    "One variable over one region. Each list has an item for each period. Only the selected statistics are computed.",
  fields: (t) => ({
    region: t.expose("region", { type: RegionType, description: "The region." }),
    variable: t.expose("variable", { type: VariableType, description: "The variable." }),
    periods: t.expose("periods", { type: [PeriodType], description: "The periods that the lists run along." }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "What was doubtful in the fetch that gave this series.",
    }),
    coverage: t.exposeFloat("coverage", { nullable: true, description: descriptionOf("coverage") }),
    cellCount: t.exposeInt("cellCount", { description: descriptionOf("cellCount") }),
    classes: t.field({
      type: [ClassShare],
      description: descriptionOf("classes"),
      resolve: (series) => classesOf(series).map((value) => ({ series, value })),
    }),
    wasFilled: t.booleanList({
      description: descriptionOf("wasFilled"),
      resolve: (series) => valuesOf(series, parseStatistic("wasFilled")).map(Boolean),
    }),
  }),
});

for (const definition of STATISTICS.filter(({ name }) => !WITH_OWN_TYPE.includes(name))) {
  const { name, field = name, description, parameters = [] } = definition;
  builder.objectField(SeriesType, field, (t) =>
    t.floatList({
      nullable: NULLABLE_ITEMS,
      description,
      args: Object.fromEntries(
        parameters.map((parameter) => [
          parameter.name,
          t.arg({ type: parameter.isWhole ? "Int" : "Float", required: true, description: parameter.description }),
        ]),
      ),
      resolve: (series, args, { longLists }, info) =>
        longLists.later(info, () => valuesOf(series, statisticOfField(definition, args))),
    }),
  );
}
