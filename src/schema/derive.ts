import { deriveVariable, removeVariable } from "../catalog/derived.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder } from "./builder.ts";
import { VariableType } from "./variable.ts";

const DeriveVariableInput = builder.inputType("DeriveVariableInput", {
  description: "A variable that is computed from others of its dataset.",
  fields: (t) => ({
    id: t.id({ required: true, description: "dataset/name" }),
    expression: t.string({
      required: true,
      description: "Over the dataset's variables, as in hypot(u, v) or surface(temp) - bottom(temp).",
    }),
    units: t.string({ description: "Left out: those that follow from the expression, if any. It converts nothing." }),
    longName: t.string({ description: "A description." }),
    replace: t.boolean({ description: "Replaces the derived variable of this id." }),
  }),
});

builder.mutationFields((t) => ({
  deriveVariable: t.field({
    type: VariableType,
    description: "Stores an expression, which is worked out in each cell, level and step, before any averaging.",
    args: { input: t.arg({ type: DeriveVariableInput, required: true, description: "The variable." }) },
    resolve: (_, { input }, context) => asAdmin(context, () => deriveVariable(context.catalog, withoutNulls(input))),
  }),
  removeVariable: t.id({
    description: "Removes a derived variable, and gives its id.",
    args: { id: t.arg.id({ required: true, description: "dataset/name" }) },
    resolve: (_, { id }, context) =>
      asAdmin(context, () => removeVariable(context.catalog, withoutNulls(id)).then(() => id)),
  }),
}));
