import type { ArgBuilder } from "@pothos/core";
import { gapsOf } from "../engine/time/gaps.ts";
import { ownPeriods } from "../engine/time/periods.ts";
import { type VariableInfo, variableId } from "../engine/variables/variable.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { periodsOf, timelineOf } from "../resolvers/variables.ts";
import { builder } from "./builder.ts";
import { PeriodType } from "./time.ts";

const timeRange = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  from: arg.string({ description: "A year, month, day or instant." }),
  to: arg.string({ description: "Counts whole." }),
});

export const VariableType = builder.objectRef<VariableInfo>("Variable").implement({
  description: "One quantity of a dataset.",
  fields: (t) => ({
    id: t.id({ description: "dataset/variable", resolve: variableId }),
    name: t.exposeString("name", { description: "Its name within the dataset." }),
    units: t.exposeString("units", { nullable: true, description: "As its source states them." }),
    longName: t.exposeString("longName", { nullable: true, description: "Its source's description of it." }),
    standardName: t.exposeString("standardName", { nullable: true, description: "Its CF standard name." }),
    problem: t.exposeString("problem", { nullable: true, description: "Why it cannot be read, where it cannot." }),
    levelCount: t.exposeInt("levelCount", {
      nullable: true,
      description: "How many levels it has. Null where it has no depth.",
    }),
    expression: t.exposeString("expression", {
      nullable: true,
      description: "What it is computed by, if it is derived.",
    }),
    isDirection: t.boolean({
      description: "Whether it is in degrees of the compass, which average as unit vectors.",
      resolve: ({ isDirection = false }) => isDirection,
    }),
    calendar: t.string({
      nullable: true,
      description: "Its CF calendar, such as standard or 360_day. Null where it has no time.",
      resolve: async (info, _, context) => (await timelineOf(info, context))?.calendar.name,
    }),
    isClimatology: t.boolean({
      description: "Whether its steps stand for every year. Its own times then lie in the year 0000.",
      resolve: async (info, _, context) => (await timelineOf(info, context))?.climatology ?? false,
    }),
    gaps: t.field({
      type: [PeriodType],
      description:
        "The stretches between its first and last steps that no step covers, labelled as 1999-05 or 1999-05/1999-07.",
      args: timeRange(t.arg),
      resolve: (info, args, context) => periodsOf(gapsOf, info, withoutNulls(args), context),
    }),
    times: t.field({
      type: [PeriodType],
      description: "The variable's own steps. Empty where it has no time.",
      args: timeRange(t.arg),
      resolve: (info, args, context) => periodsOf(ownPeriods, info, withoutNulls(args), context),
    }),
  }),
});

builder.queryField("variable", (t) =>
  t.field({
    type: VariableType,
    nullable: true,
    description: "Null where there is no such variable.",
    args: { id: t.arg.id({ required: true, description: "dataset/variable" }) },
    resolve: async (_, args, { catalog }) => (await catalog.findVariable(withoutNulls(args.id)))?.info,
  }),
);
