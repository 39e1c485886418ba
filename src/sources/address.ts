import { basename } from "node:path";
import { findScheme, withoutDatasetSuffix } from "./lookup.ts";
import { isUrl, percentDecode, redactUrl } from "./urls.ts";

/** Whether a source or location names something on a server, and not a path on this machine. */
export const isRemote = (source: string): boolean => isUrl(source) || findScheme(source) !== undefined;

/** Returns a location's path with forward slashes, for sorting and for matching name patterns. */
export function pathOf(location: string): string {
  if (!isRemote(location)) return location.replaceAll("\\", "/");
  const path = percentDecode(new URL(location).pathname);
  return path.endsWith("/") ? path.slice(0, -1) : withoutDatasetSuffix(path);
}

/** Names a source in a message. An address loses its login and query, and a local file loses its folders. */
export const displayName = (source: string): string =>
  isRemote(source) ? withoutDatasetSuffix(redactUrl(source)) : basename(source);
