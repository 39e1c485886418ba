import type { FileUsed, Provenance, SourceUsed } from "../engine/variables/provenance.ts";
import { builder } from "./builder.ts";

const FileUsedType = builder.objectRef<FileUsed>("FileUsed").implement({
  description: "A file that a result rests on.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "Its address, or a local file's name." }),
    version: t.exposeString("version", { description: "Changes whenever the file does." }),
  }),
});

const SourceUsedType = builder.objectRef<SourceUsed>("SourceUsed").implement({
  description: "A dataset that a result rests on.",
  fields: (t) => ({
    dataset: t.exposeID("dataset", { description: "Its id." }),
    title: t.exposeString("title", { nullable: true, description: "A short name for people." }),
    author: t.exposeString("author", { nullable: true, description: "Who made it." }),
    citation: t.exposeString("citation", { nullable: true, description: "How to cite it." }),
    licence: t.exposeString("licence", { nullable: true, description: "The terms on which it may be used." }),
    variables: t.exposeStringList("variables", {
      description: "Those that were used. A derived one has its expression.",
    }),
    files: t.expose("files", { type: [FileUsedType], description: "Those that hold the steps used." }),
  }),
});

export const ProvenanceType = builder.objectRef<Provenance>("Provenance").implement({
  description: "Where a result's numbers came from.",
  fields: (t) => ({
    software: t.exposeString("software", { description: "Tidegate and its version." }),
    method: t.exposeString("method", { description: "How they were computed, with the options that were set." }),
    sources: t.expose("sources", { type: [SourceUsedType], description: "In the order asked." }),
  }),
});
