import { getOrCreate } from "../arrays.ts";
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

function convert(value: unknown, convertFile: (file: File) => unknown): unknown {
  if (typeof value === "string" && (value.includes("\0") || /\p{Surrogate}/u.test(value))) {
    throw badInput("An argument holds a NUL character or half of a surrogate pair. Remove it.");
  }
  if (Array.isArray(value)) return value.map((item) => convert(item, convertFile));
  if (typeof value !== "object" || value === null) return value;
  if (isFile(value)) return convertFile(value);
  const fields = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, GEOJSON_FIELDS.includes(name) ? field : convert(field, convertFile)]),
  );
}

/** Returns GraphQL arguments with their nulls left out. Throws on text that Postgres could not store. */
export const withoutNulls = <Value>(value: Value): WithoutNulls<Value> =>
  convert(value, (file) => file) as WithoutNulls<Value>;

/** Returns GraphQL arguments as the plain data that a request takes, with nulls left out and uploaded files read. */
export async function requestArguments<Args>(args: object): Promise<Args> {
  const files = new Map<File, { name: string; bytes: Uint8Array }>();
  const plain = convert(args, (file) => getOrCreate(files, file, () => ({ name: file.name, bytes: new Uint8Array() })));
  for (const [file, upload] of files) upload.bytes = new Uint8Array(await file.arrayBuffer());
  return plain as Args;
}
