import { createHash } from "node:crypto";

/**
 * Returns a short hash of plain data. A `Float64Array` in the data is hashed as bytes, which is faster than as text.
 */
export function digestOf(data: object): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(data, (_, item: unknown) => {
    if (!(item instanceof Float64Array)) return item;
    hash.update(item);
    return undefined;
  });
  return hash.update(text).digest("base64url").slice(0, 24);
}
