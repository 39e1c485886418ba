import { realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { TidegateError } from "../errors.ts";

/** The local folders and private hosts that a caller may read. A list that is left out allows all. */
export interface Permissions {
  folders?: string[];
  /** Loopback and private hosts, as HOST or HOST:PORT. Public hosts need no permission. */
  hosts?: string[];
}

/** Resolves links as far as the path exists, so that a refusal does not tell whether a file is there. */
async function resolved(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return dirname(path) === path ? path : join(await resolved(dirname(path)), basename(path));
  }
}

/** The absolute path, once it is known to lead into an allowed folder. */
export async function allowedPath(path: string, { folders }: Permissions): Promise<string> {
  const absolute = resolve(path);
  if (!folders) return absolute;
  const real = await resolved(absolute);
  for (const folder of folders) {
    const root = await resolved(resolve(folder));
    if (real === root || real.startsWith(root.endsWith(sep) ? root : root + sep)) return absolute;
  }
  throw new TidegateError(
    "FORBIDDEN",
    "it lies outside the folders that the API may read. Start the server with --allow-path for its folder, or use the command line.",
  );
}
