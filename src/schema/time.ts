import { type Period, periodEnd, periodStart } from "../engine/time/periods.ts";
import { builder } from "./builder.ts";

export const TimeStep = builder.enumType("TimeStep", {
  description: "The length of a period.",
  values: {
    NATIVE: { description: "The finest step among the variables." },
    HOUR: { description: "Labelled 2010-01-15T06:00:00Z." },
    DAY: { description: "Labelled 2010-01-15." },
    WEEK: { description: "ISO weeks, from Monday. Labelled 2010-W03." },
    MONTH: { description: "Labelled 2010-01." },
    SEASON: { description: "DJF, MAM, JJA and SON. A winter has the year of its January: 2010-DJF." },
    YEAR: { description: "Labelled 2010." },
    ALL: { description: "One period, labelled all." },
  },
});

const TimeBin = builder.inputType("TimeBin", {
  description: "A period of the caller's own. Both ends count whole.",
  fields: (t) => ({
    label: t.string({ required: true, description: "The period's label." }),
    from: t.string({ required: true, description: "A year, month, day or instant." }),
    to: t.string({ required: true, description: "A year, month, day or instant." }),
  }),
});

export const TimeSelector = builder.inputType("TimeSelector", {
  description: "Which periods to give. Times are UTC, in the variable's own calendar.",
  fields: (t) => ({
    from: t.string({ description: "A year, month, day or instant. Left out: the data's start." }),
    to: t.string({ description: "Counts whole: to 2015 runs through December. Left out: the data's end." }),
    years: t.intList({ description: "Keeps only these calendar years of each period." }),
    months: t.intList({
      description: "Keeps only these months of each period: YEAR with 1, 2, 3 is the January-to-March mean.",
    }),
    step: t.field({ type: TimeStep, description: "Left out: NATIVE." }),
    bins: t.field({ type: [TimeBin], description: "Periods of the caller's own, in place of step." }),
  }),
});

export const PeriodType = builder.objectRef<Period>("Period").implement({
  description: "A stretch of time that has one value of each statistic.",
  fields: (t) => ({
    label: t.exposeString("label", { description: "Such as 2010, 2010-DJF, 2010-01, 2010-W03 or 2010-01-15." }),
    start: t.string({
      nullable: true,
      description: "An ISO 8601 instant in UTC, included. Null where there is no time.",
      resolve: periodStart,
    }),
    end: t.string({
      nullable: true,
      description: "Likewise, but excluded. An irregular step ends where it starts.",
      resolve: periodEnd,
    }),
    year: t.exposeInt("year", {
      nullable: true,
      description: "Null where the period is not inside one. A season has its label's.",
    }),
    month: t.exposeInt("month", { nullable: true, description: "Null where the period is not inside one." }),
  }),
});
