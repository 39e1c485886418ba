import { deriveVariable, removeVariable } from "../catalog/derived.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder } from "./builder.ts";
import { VariableType } from "./variable.ts";

const DeriveVariableInput = builder.inputType("DeriveVariableInput", {
  description: "A variable that is computed from other variables of the same dataset.",
  fields: (t) => ({
    id: t.id({ required: true, description: "The new variable's id, as dataset/name." }),
    expression: t.string({
      required: true,
      description: "A formula in the dataset's variables, such as hypot(u, v) or surface(temp) - bottom(temp).",
    }),
    units: t.string({
      description:
        "The new variable's units. They are only a label, and convert nothing. Default: the units that follow from the expression, if any.",
    }),
    longName: t.string({ description: "A readable description of the new variable." }),
    replace: t.boolean({
      description: "Whether to replace an existing derived variable with this id. Default: false.",
    }),
  }),
});

builder.mutationFields((t) => ({
  deriveVariable: t.field({
    type: VariableType,
    description:
      "Adds a derived variable to a dataset. Its expression is evaluated in each cell, level and time step, before any averaging.",
    args: { input: t.arg({ type: DeriveVariableInput, required: true, description: "The derived variable to add." }) },
    resolve: (_, { input }, context) => asAdmin(context, () => deriveVariable(context.catalog, withoutNulls(input))),
  }),
  removeVariable: t.id({
    description: "Removes a derived variable, and returns its id.",
    args: { id: t.arg.id({ required: true, description: "The derived variable's id, as dataset/name." }) },
    resolve: (_, { id }, context) =>
      asAdmin(context, () => removeVariable(context.catalog, withoutNulls(id)).then(() => id)),
  }),
}));
