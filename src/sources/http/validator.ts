import type { Reply } from "./faults.ts";

/** What the headers of a reply say about the version of the file. */
export interface Validator {
  /** The value of the ETag or Last-Modified header, or undefined if the server sends neither. */
  tag?: string;
  /**
   * True if the file changed within the last second. HTTP dates are in whole seconds, so it could change again
   * unnoticed.
   */
  isJustModified: boolean;
}

/** Takes the validator from the first of `headerNames` that the reply has. */
export function validatorOf({ header }: Reply, headerNames: ("etag" | "last-modified")[]): Validator {
  const headerName = headerNames.find(header);
  const age = Date.parse(header("date") ?? "") - Date.parse(header("last-modified") ?? "");
  return {
    tag: headerName && header(headerName),
    isJustModified: headerName === "last-modified" && Math.abs(age) <= 1000,
  };
}

// Without a tag, a change of the values cannot be seen, so downloads are trusted for only an hour.
export const UNTAGGED_LIFETIME_MS = 3_600_000;

/** Returns how long a download with this validator may be reused. */
export function cacheLifetimeMs({ tag, isJustModified }: Validator): number {
  if (isJustModified) return 0;
  return tag ? Infinity : UNTAGGED_LIFETIME_MS;
}
