import { badInput } from "../errors.ts";

/** GraphQL arguments with their nulls left out, as the engine takes them. */
export type WithoutNulls<Value> = unknown extends Value
  ? Value
  : Value extends File | Uint8Array
    ? Value
    : Value extends readonly (infer Item)[]
      ? WithoutNulls<Item>[]
      : Value extends object
        ? { [Key in keyof Value]: WithoutNulls<Value[Key]> }
        : Exclude<Value, null>;

// Left as they are: a feature's geometry may be null, and its coordinates are many.
const GEOJSON_FIELDS = ["geometry", "geojson"];

// Yoga has a File class of its own.
export const isFile = (value: unknown): value is File => typeof (value as File | null)?.arrayBuffer === "function";

export function withoutNulls<Value>(value: Value): WithoutNulls<Value> {
  if (typeof value === "string" && (value.includes("\0") || /\p{Surrogate}/u.test(value))) {
    throw badInput("An argument holds a NUL character or half of a surrogate pair. Remove it.");
  }
  if (Array.isArray(value)) return value.map(withoutNulls) as WithoutNulls<Value>;
  if (typeof value !== "object" || value === null || isFile(value)) return value as WithoutNulls<Value>;
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, GEOJSON_FIELDS.includes(name) ? field : withoutNulls(field)]),
  ) as WithoutNulls<Value>;
}
