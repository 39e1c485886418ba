import { realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { TidegateError } from "../errors.ts";
import type { DownloadCache } from "./download-cache.ts";
import type { Starts } from "./http/starts.ts";

/** What one caller may read, and when to stop. */
export interface SourceAccess {
  /** Left out: any path. */
  folders?: string[];
  /** The loopback and private hosts that may be reached, as HOST or HOST:PORT. Left out: any. */
  hosts?: string[];
  signal?: AbortSignal;
  /** How long a server may stay silent. */
  timeoutSeconds?: number;
  cache?: DownloadCache;
  /** The most that one question may cost. Left out: any. */
  mostCost?: number;
  /** Told of each file whose values are used. */
  noteSource?(dataset: string, location: string, version: string): void;
  /** First replies by address, within one scan, which opens a file once for its version and again for its values. */
  starts?: Starts;
  /** Set in a job: does a piece of work, or gives what it gave before. */
  keep?<Result>(identity: string, work: () => Promise<Result>): Promise<Result>;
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
export async function allowedPath(path: string, { folders }: SourceAccess): Promise<string> {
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

/** Access to a dataset that the operator added without any rule: its own paths and hosts need no permission. */
export const withTrustedHosts = (access: SourceAccess, hosts: string[] | undefined): SourceAccess =>
  hosts ? { ...access, folders: undefined, hosts: access.hosts && [...access.hosts, ...hosts] } : access;
