import { type VariableInfo, variableId } from "../engine/variable.ts";
import { given } from "../resolvers/arguments.ts";
import { timelineOf, timesOf } from "../resolvers/variables.ts";
import { builder } from "./builder.ts";
import { PeriodType } from "./time.ts";

export const VariableType = builder.objectRef<VariableInfo>("Variable").implement({
  description: "One quantity of a dataset.",
  fields: (t) => ({
    id: t.id({ description: "dataset/variable", resolve: variableId }),
    name: t.exposeString("name", { description: "Its name within the dataset." }),
    units: t.exposeString("units", { nullable: true, description: "As its source states them." }),
    longName: t.exposeString("longName", { nullable: true, description: "Its source's description of it." }),
    standardName: t.exposeString("standardName", { nullable: true, description: "Its CF standard name." }),
    problem: t.exposeString("problem", { nullable: true, description: "Why it cannot be read, where it cannot." }),
    calendar: t.string({
      nullable: true,
      description: "Its CF calendar, such as standard or 360_day. Null where it has no time.",
      resolve: async (info, _, context) => (await timelineOf(info, context))?.calendar.name,
    }),
    isClimatology: t.boolean({
      description: "Whether its steps stand for every year. Its own times then lie in the year 0000.",
      resolve: async (info, _, context) => (await timelineOf(info, context))?.climatology ?? false,
    }),
    times: t.field({
      type: [PeriodType],
      description: "The variable's own steps. Empty where it has no time.",
      args: {
        from: t.arg.string({ description: "A year, month, day or instant." }),
        to: t.arg.string({ description: "Counts whole." }),
      },
      resolve: (info, args, context) => timesOf(info, given(args), context),
    }),
  }),
});

builder.queryField("variable", (t) =>
  t.field({
    type: VariableType,
    nullable: true,
    description: "Null where there is no such variable.",
    args: { id: t.arg.id({ required: true, description: "dataset/variable" }) },
    resolve: async (_, args, { catalog }) => (await catalog.findVariable(given(args.id)))?.info,
  }),
);
