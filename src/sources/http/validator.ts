import type { Reply } from "./faults.ts";

/** What a reply says of its file's version. */
export interface Validator {
  /** Undefined where the server says nothing. */
  tag?: string;
  /** Dates count in seconds, so a file that changed this second could change again unseen. */
  isUnsettled: boolean;
}

export function validatorOf({ header }: Reply, kinds: ("etag" | "last-modified")[]): Validator {
  const kind = kinds.find(header);
  const age = Date.parse(header("date") ?? "") - Date.parse(header("last-modified") ?? "");
  return { tag: kind && header(kind), isUnsettled: kind === "last-modified" && Math.abs(age) <= 1000 };
}

// Without a tag, values can change while all else stays the same.
const UNTAGGED_LIFE_MS = 3_600_000;

/** How long what was downloaded under this validator may be reused. */
export const cacheLife = ({ tag, isUnsettled }: Validator): number =>
  isUnsettled ? 0 : tag ? Infinity : UNTAGGED_LIFE_MS;
