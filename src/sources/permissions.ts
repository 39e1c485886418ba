import { realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { TidegateError } from "../errors.ts";

/** The local folders and private hosts that a caller may read. A list that is left out allows all. */
export interface Permissions {
  folders?: string[];
  /** The loopback and private hosts that may be reached, as HOST or HOST:PORT. Public hosts need no permission. */
  hosts?: string[];
}

/** Follows symbolic links as far as the path exists, so that a refusal does not reveal whether a file is there. */
async function resolveLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return dirname(path) === path ? path : join(await resolveLinks(dirname(path)), basename(path));
  }
}

/** Returns the absolute form of a path, or throws if the path leads outside the allowed folders. */
export async function allowedPath(path: string, { folders }: Permissions): Promise<string> {
  const absolute = resolve(path);
  if (!folders) return absolute;
  const real = await resolveLinks(absolute);
  for (const folder of folders) {
    const root = await resolveLinks(resolve(folder));
    if (real === root || real.startsWith(root.endsWith(sep) ? root : root + sep)) return absolute;
  }
  throw new TidegateError(
    "FORBIDDEN",
    "it lies outside the folders that the API may read. Start the server with --allow-path for its folder, or use the command line.",
  );
}
