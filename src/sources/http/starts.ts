import { LRUCache } from "lru-cache";
import type { Reply } from "./faults.ts";

// From a server that knows no ranges, the first reply is the whole file.
const MOST_BYTES = 128 * 2 ** 20;

export type Starts = LRUCache<string, Reply>;

export const emptyStarts = (): Starts =>
  new LRUCache({ maxSize: MOST_BYTES, sizeCalculation: ({ body }) => body.length + 1 });
