import { getOrCreate } from "../arrays.ts";
import { badInput } from "../errors.ts";

/** This is the type of GraphQL arguments once their null fields are removed, which is how the engine takes them. */
export type WithoutNulls<Value> = unknown extends Value
  ? Value
  : Value extends File | Uint8Array
    ? Value
    : Value extends readonly (infer Item)[]
      ? WithoutNulls<Item>[]
      : Value extends object
        ? { [Key in keyof Value]: WithoutNulls<Value[Key]> }
        : Exclude<Value, null>;

// GeoJSON is passed on unchanged, because a feature's geometry may be null and its coordinates are too many to copy.
const GEOJSON_FIELDS = ["geometry", "geojson"];

// Yoga has a File class of its own, so `instanceof File` would miss its uploads.
export const isFile = (value: unknown): value is File => typeof (value as File | null)?.arrayBuffer === "function";

/** Returns a deep copy of `value` without null fields, in which each uploaded file is replaced by `convertFile`. */
function removeNulls(value: unknown, convertFile: (file: File) => unknown): unknown {
  if (typeof value === "string" && (value.includes("\0") || /\p{Surrogate}/u.test(value))) {
    throw badInput("An argument holds a NUL character or half of a surrogate pair. Remove it.");
  }
  if (Array.isArray(value)) return value.map((item) => removeNulls(item, convertFile));
  if (typeof value !== "object" || value === null) return value;
  if (isFile(value)) return convertFile(value);
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, GEOJSON_FIELDS.includes(name) ? field : removeNulls(field, convertFile)]),
  );
}

/** Returns GraphQL arguments with their nulls left out. Throws on text that Postgres could not store. */
export const withoutNulls = <Value>(value: Value): WithoutNulls<Value> =>
  removeNulls(value, (file) => file) as WithoutNulls<Value>;

/** Returns GraphQL arguments as the plain data that a request takes, with nulls left out and uploaded files read. */
export async function requestArguments<Args>(args: object): Promise<Args> {
  const files = new Map<File, { name: string; bytes: Uint8Array }>();
  const plain = removeNulls(args, (file) =>
    getOrCreate(files, file, () => ({ name: file.name, bytes: new Uint8Array() })),
  );
  for (const [file, upload] of files) upload.bytes = new Uint8Array(await file.arrayBuffer());
  return plain as Args;
}
