import { createHash } from "node:crypto";

/** Returns a short hash of plain data, which may hold long arrays of doubles. */
export function digestOf(data: object): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(data, (_, item: unknown) =>
    item instanceof Float64Array ? void hash.update(item) : item,
  );
  return hash.update(text).digest("base64url").slice(0, 24);
}
