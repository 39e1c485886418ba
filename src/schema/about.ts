import type { InputFieldBuilder } from "@pothos/core";
import type { About } from "../cf/about.ts";
import type { Notice } from "../errors.ts";
import { builder, NoticeType } from "./builder.ts";

const DESCRIPTIONS = {
  title: "A short name for people.",
  description: "What it holds and how it was made.",
  author: "Who made it.",
  licence: "The terms on which it may be used.",
  citation: "How to cite it.",
};

export const CatalogEntry = builder
  .interfaceRef<About & { id: string; title: string; addedAt: Date; problems: Notice[] }>("CatalogEntry")
  .implement({
    description: "What datasets and region sets have in common.",
    fields: (t) => ({
      id: t.exposeID("id", { description: "The name that it was added under." }),
      title: t.exposeString("title", { description: DESCRIPTIONS.title }),
      description: t.exposeString("description", { nullable: true, description: DESCRIPTIONS.description }),
      author: t.exposeString("author", { nullable: true, description: DESCRIPTIONS.author }),
      licence: t.exposeString("licence", { nullable: true, description: DESCRIPTIONS.licence }),
      citation: t.exposeString("citation", { nullable: true, description: DESCRIPTIONS.citation }),
      addedAt: t.string({
        description: "When it was added or last replaced, as an ISO 8601 instant.",
        resolve: ({ addedAt }) => addedAt.toISOString(),
      }),
      problems: t.expose("problems", {
        type: [NoticeType],
        description: "What was left out or is doubtful, each with its cause.",
      }),
    }),
  });

/** The input fields that adding a dataset and adding a region set share. */
export function entryInputs(t: InputFieldBuilder<typeof builder.$inferSchemaTypes, "InputObject">) {
  return {
    id: t.id({ required: true, description: "Up to 100 letters, digits, dots, dashes and underscores." }),
    title: t.string({ description: DESCRIPTIONS.title }),
    description: t.string({ description: DESCRIPTIONS.description }),
    author: t.string({ description: DESCRIPTIONS.author }),
    licence: t.string({ description: DESCRIPTIONS.licence }),
    citation: t.string({ description: DESCRIPTIONS.citation }),
    replace: t.boolean({ description: "Replaces the entry of this id, which stays as it was if the add fails." }),
  };
}
