import { defineTerm, findVariables, listTerms, removeTerm } from "../catalog/vocabulary.ts";
import type { Term } from "../engine/variables/vocabulary.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder } from "./builder.ts";
import { VariableType } from "./variable.ts";

const DESCRIPTIONS = {
  term: "One word, such as temperature.",
  standardNames: "CF standard names, in which * stands for anything.",
  names: "Usual names and long names, in any letter case.",
  units: "A variable found by its name must have one of these, or none.",
};

const TermType = builder.objectRef<Term>("Term").implement({
  description: "A word for a quantity, and how variables that hold it are known.",
  fields: (t) => ({
    term: t.exposeString("term", { description: DESCRIPTIONS.term }),
    standardNames: t.exposeStringList("standardNames", { description: DESCRIPTIONS.standardNames }),
    names: t.exposeStringList("names", { description: DESCRIPTIONS.names }),
    units: t.exposeStringList("units", { description: DESCRIPTIONS.units }),
  }),
});

const TermInput = builder.inputType("TermInput", {
  description: "A new term, or additions to a built-in one.",
  fields: (t) => ({
    term: t.string({ required: true, description: DESCRIPTIONS.term }),
    standardNames: t.stringList({ description: DESCRIPTIONS.standardNames }),
    names: t.stringList({ description: DESCRIPTIONS.names }),
    units: t.stringList({ description: DESCRIPTIONS.units }),
  }),
});

builder.queryFields((t) => ({
  vocabulary: t.field({
    type: [TermType],
    description: "The terms that find variables.",
    resolve: (_, __, { catalog }) => listTerms(catalog.db),
  }),
  variables: t.field({
    type: [VariableType],
    description: "The variables of all datasets that hold a quantity.",
    args: { term: t.arg.string({ required: true, description: "A term of the vocabulary, such as temperature." }) },
    resolve: (_, { term }, { catalog }) => findVariables(catalog.db, withoutNulls(term)),
  }),
}));

builder.mutationFields((t) => ({
  defineTerm: t.field({
    type: TermType,
    description: "Extends the vocabulary, in place of what was defined under that word before.",
    args: { input: t.arg({ type: TermInput, required: true, description: "The term." }) },
    resolve: (_, { input }, context) => asAdmin(context, () => defineTerm(context.catalog.db, withoutNulls(input))),
  }),
  removeTerm: t.string({
    description: "Removes what was defined under a word, and gives the word. What is built in stays.",
    args: { term: t.arg.string({ required: true, description: "The word." }) },
    resolve: (_, { term }, context) =>
      asAdmin(context, () => removeTerm(context.catalog.db, withoutNulls(term)).then(() => term)),
  }),
}));
