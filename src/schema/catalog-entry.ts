import type { InputFieldBuilder } from "@pothos/core";
import type { About } from "../cf/about.ts";
import type { Notice } from "../errors.ts";
import { builder, NoticeType } from "./builder.ts";

const DESCRIPTIONS = {
  title: "A short, readable name for the dataset or region set.",
  description: "What the dataset or region set holds, and how it was made.",
  author: "The person or institution that made the dataset or region set.",
  licence: "The terms on which the dataset or region set may be used.",
  citation: "How to cite the dataset or region set.",
};

export const CatalogEntry = builder
  .interfaceRef<About & { id: string; title: string; addedAt: Date; problems: Notice[] }>("CatalogEntry")
  .implement({
    description: "The fields that datasets and region sets have in common.",
    fields: (t) => ({
      id: t.exposeID("id", { description: "The id under which the dataset or region set was added to the catalog." }),
      title: t.exposeString("title", { description: DESCRIPTIONS.title }),
      description: t.exposeString("description", { nullable: true, description: DESCRIPTIONS.description }),
      author: t.exposeString("author", { nullable: true, description: DESCRIPTIONS.author }),
      licence: t.exposeString("licence", { nullable: true, description: DESCRIPTIONS.licence }),
      citation: t.exposeString("citation", { nullable: true, description: DESCRIPTIONS.citation }),
      addedAt: t.string({
        description: "When the dataset or region set was added or last replaced, as an ISO 8601 time in UTC.",
        resolve: ({ addedAt }) => addedAt.toISOString(),
      }),
      problems: t.expose("problems", {
        type: [NoticeType],
        description: "Warnings about parts of the source that were skipped or are doubtful, each with its cause.",
      }),
    }),
  });

/** Returns the input fields that are shared by the mutations addDataset and addRegionSet. */
export function entryInputs(t: InputFieldBuilder<typeof builder.$inferSchemaTypes, "InputObject">) {
  return {
    id: t.id({
      required: true,
      description: "The id of the new dataset or region set: up to 100 letters, digits, dots, dashes and underscores.",
    }),
    title: t.string({ description: DESCRIPTIONS.title }),
    description: t.string({ description: DESCRIPTIONS.description }),
    author: t.string({ description: DESCRIPTIONS.author }),
    licence: t.string({ description: DESCRIPTIONS.licence }),
    citation: t.string({ description: DESCRIPTIONS.citation }),
    replace: t.boolean({
      description:
        "Whether to replace an existing catalog entry with this id. If the add fails, the existing entry is unchanged. Default: false.",
    }),
  };
}
