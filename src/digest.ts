import { createHash } from "node:crypto";
import { getOrCreate } from "./arrays.ts";

const digests = new WeakMap<object, string>();

/** Of plain data, which may hold long arrays of doubles. */
export const digestOf = (data: object): string =>
  getOrCreate(digests, data, () => {
    const hash = createHash("sha256");
    const text = JSON.stringify(data, (_, item: unknown) =>
      item instanceof Float64Array ? void hash.update(item) : item,
    );
    return hash.update(text).digest("base64url").slice(0, 24);
  });
