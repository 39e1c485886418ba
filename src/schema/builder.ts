import SchemaBuilder from "@pothos/core";
import { GraphQLError, valueFromASTUntyped } from "graphql";
import type { Notice } from "../errors.ts";
import type { Cell } from "../output/result-table.ts";
import { isFile } from "../resolvers/arguments.ts";
import type { Context } from "../resolvers/context.ts";
export const builder = new SchemaBuilder<{
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    GeoJSON: { Input: unknown; Output: unknown };
    Upload: { Input: File | string; Output: never };
    TableCell: { Input: never; Output: Cell };
  };
}>({ defaultFieldNullability: false });

builder.queryType({ description: "Start with datasets and regionSets to see what is here, then ask fetch." });
builder.mutationType({
  description:
    "Unless it says otherwise, a mutation needs the admin token, as the header `Authorization: Bearer TOKEN`.",
});

builder.scalarType("GeoJSON", {
  description: "A GeoJSON geometry, Feature or FeatureCollection, in degrees of longitude and latitude.",
  serialize: (value) => value,
  parseValue: (value) => value,
  parseLiteral: (node, variables) => valueFromASTUntyped(node, variables),
});

builder.scalarType("Upload", {
  description: "A file of a multipart request, or its text as a string.",
  serialize: () => undefined,
  parseValue(value) {
    if (typeof value === "string" || isFile(value)) return value;
    throw new GraphQLError("An Upload is a file of a multipart request, or a string.");
  },
});

builder.scalarType("TableCell", { description: "A string or a number.", serialize: (value) => value });

export const NoticeType = builder.objectRef<Notice>("Notice").implement({
  description: "Something doubtful that did not stop the answer.",
  fields: (t) => ({
    code: t.exposeString("code", { description: "The kind, for programs, such as RING_REPAIRED." }),
    message: t.exposeString("message", { description: "The cause and, where there is one, the cure." }),
  }),
});

/** The nullability of a list that is never null itself, but whose items may be. */
export const NULLABLE_ITEMS = { list: false, items: true } as const;
