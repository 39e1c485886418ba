import { defineTerm, findVariablesByTerm, listTerms, removeTerm } from "../catalog/vocabulary.ts";
import type { Term } from "../engine/variables/vocabulary.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder } from "./builder.ts";
import { VariableType } from "./variable.ts";

const DESCRIPTIONS = {
  term: "The single word that names the quantity, such as temperature.",
  standardNames: "The CF standard names of variables that hold the quantity. In these names, * matches any text.",
  names: "The usual names and long names of variables that hold the quantity. Letter case is ignored.",
  units: "The quantity's possible units. A variable that matches by name must have one of these units, or no units.",
};

const TermType = builder.objectRef<Term>("Term").implement({
  description:
    "A vocabulary term: a word for a quantity, with the rules that recognise variables holding that quantity.",
  fields: (t) => ({
    term: t.exposeString("term", { description: DESCRIPTIONS.term }),
    standardNames: t.exposeStringList("standardNames", { description: DESCRIPTIONS.standardNames }),
    names: t.exposeStringList("names", { description: DESCRIPTIONS.names }),
    units: t.exposeStringList("units", { description: DESCRIPTIONS.units }),
  }),
});

const TermInput = builder.inputType("TermInput", {
  description: "A new vocabulary term, or additions to a built-in term.",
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
    description:
      "Lists the vocabulary: the terms, such as temperature, by which variables can be found in any dataset.",
    resolve: (_, __, { catalog }) => listTerms(catalog.db),
  }),
  variables: t.field({
    type: [VariableType],
    description: "Finds the variables, in all datasets, that hold the quantity named by a vocabulary term.",
    args: { term: t.arg.string({ required: true, description: "A term of the vocabulary, such as temperature." }) },
    resolve: (_, { term }, { catalog }) => findVariablesByTerm(catalog.db, withoutNulls(term)),
  }),
}));

builder.mutationFields((t) => ({
  defineTerm: t.field({
    type: TermType,
    description:
      "Adds a vocabulary term or extends a built-in term. It replaces any earlier definition made for the same word.",
    args: { input: t.arg({ type: TermInput, required: true, description: "The vocabulary term to define." }) },
    resolve: (_, { input }, context) => asAdmin(context, () => defineTerm(context.catalog.db, withoutNulls(input))),
  }),
  removeTerm: t.string({
    description:
      "Removes a definition that was made with defineTerm, and returns its word. Built-in definitions remain.",
    args: { term: t.arg.string({ required: true, description: "The word whose definition to remove." }) },
    resolve: (_, { term }, context) =>
      asAdmin(context, () => removeTerm(context.catalog.db, withoutNulls(term)).then(() => term)),
  }),
}));
