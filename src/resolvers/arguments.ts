import { badInput } from "../errors.ts";

/** GraphQL arguments with their nulls left out, as the engine takes them. */
export type Given<Value> = unknown extends Value
  ? Value
  : Value extends File | Uint8Array
    ? Value
    : Value extends readonly (infer Item)[]
      ? Given<Item>[]
      : Value extends object
        ? { [Key in keyof Value]: Given<Value[Key]> }
        : Exclude<Value, null>;

// Left as they are: a feature's geometry may be null, and its coordinates are many.
const GEOJSON_FIELDS = ["geometry", "geojson"];

// Yoga has a File class of its own.
export const isFile = (value: unknown): value is File => typeof (value as File | null)?.arrayBuffer === "function";

export function given<Value>(value: Value): Given<Value> {
  if (typeof value === "string" && (value.includes("\0") || /\p{Surrogate}/u.test(value))) {
    throw badInput("An argument holds a NUL character or half of a surrogate pair. Remove it.");
  }
  if (Array.isArray(value)) return value.map(given) as Given<Value>;
  if (typeof value !== "object" || value === null || isFile(value)) return value as Given<Value>;
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, GEOJSON_FIELDS.includes(name) ? field : given(field)]),
  ) as Given<Value>;
}
