import type { ArgBuilder, EnumRef, InputFieldMap } from "@pothos/core";
import { getOrCreate } from "../arrays.ts";
import type { Choices, Declarations } from "../requests/shared/arguments.ts";
import { builder } from "./builder.ts";

type Types = typeof builder.$inferSchemaTypes;

const enumTypes = new Map<Choices, EnumRef<Types, string>>();

/** Returns the GraphQL enum for a request's set of choices, which is made on first use. */
export const enumTypeOf = (choices: Choices): EnumRef<Types, string> =>
  getOrCreate(enumTypes, choices, () =>
    builder.enumType(choices.name, {
      description: choices.description,
      values: Object.fromEntries(
        Object.entries(choices.values).map(([value, description]) => [value, { value, description }]),
      ),
    }),
  );

/** Returns the GraphQL arguments for a request's declared arguments. */
export function graphqlArguments(arg: ArgBuilder<Types>, declarations: Declarations): InputFieldMap {
  const entries = Object.entries(declarations).map(([name, { type, isList, isRequired, description }]) => {
    // Pothos finds any type by its name when the schema is built, although its typings list only the scalars.
    const item = typeof type === "string" ? (type as "String") : enumTypeOf(type);
    return [name, arg({ type: isList ? [item] : item, required: isRequired, description })];
  });
  return Object.fromEntries(entries);
}
