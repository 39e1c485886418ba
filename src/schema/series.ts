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
    value: t.exposeInt("value", { description: "The number that stands for the class in the data." }),
    label: t.string({
      nullable: true,
      description: "The class's name. Null where the source does not name its classes.",
      resolve: ({ series, value }) => series.variable.classLabels?.find((known) => known.value === value)?.label,
    }),
    fraction: t.floatList({
      nullable: NULLABLE_ITEMS,
      description:
        "For each period, the fraction of the area and time with a value that is in this class, from 0 to 1.",
      resolve: ({ series, value }) => classShareOf(series, value),
    }),
  }),
});

const descriptionOf = (name: string): string => parseStatistic(name).definition.description;

/** These statistics have hand-written fields below, because they are not lists of floating-point numbers. */
const WITH_OWN_TYPE = ["coverage", "cellCount", "classes", "wasFilled"];

export const SeriesType = builder.objectRef<SeriesWithWarnings>("Series").implement({
  description:
    "One variable's statistics over one region. Each list has an item for each period. Only the statistics that the query selects are computed.",
  fields: (t) => ({
    region: t.expose("region", { type: RegionType, description: "The region that the series covers." }),
    variable: t.expose("variable", { type: VariableType, description: "The variable that the series summarises." }),
    periods: t.expose("periods", {
      type: [PeriodType],
      description: "The series' periods, in the same order as the items of each statistic's list.",
    }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "Warnings from the fetch that gave this series.",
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
        longLists.defer(info, () => valuesOf(series, statisticOfField(definition, args))),
    }),
  );
}
