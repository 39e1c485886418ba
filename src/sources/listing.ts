import { stat } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
import { located, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import { type Access, allowedPath } from "./access.ts";
import { fileError } from "./byte-source.ts";

const ARRAY_FILE = /\.(nc[34]?|cdf|netcdf)$/i;
const TABLE_FILE = /\.(csv|tsv)(\.gz)?$/i;

async function filesIn(folder: string): Promise<string[]> {
  const files = await glob("**/*", { cwd: folder, absolute: true });
  const arrays = files.filter((file) => ARRAY_FILE.test(file));
  // Tables beside arrays are inventories and notes, not data.
  return arrays.length > 0 ? arrays : files.filter((file) => TABLE_FILE.test(file));
}

async function filesMatching(pattern: string, access: Access): Promise<string[]> {
  const parts = resolve(pattern).split(/[\\/]/);
  const fixed = parts.findIndex((part) => part !== "" && isDynamicPattern(part));
  const cwd = await allowedPath(`${parts.slice(0, fixed).join("/")}/`, access);
  return glob(parts.slice(fixed).join("/"), { cwd, absolute: true, expandDirectories: false });
}

async function listOne(source: string, access: Access): Promise<string[]> {
  const path = await allowedPath(source, access);
  const stats = await stat(path).catch((error: unknown) => {
    if (!isDynamicPattern(source)) throw fileError(error);
  });
  if (stats && !stats.isDirectory()) return [path];
  const files = await (stats ? filesIn(path) : filesMatching(source, access));
  if (files.length > 0) return files;
  const cause = stats ? "the folder holds no data files (.nc, .csv, .tsv)" : "no file matches";
  throw new TidegateError("NOT_FOUND", `${cause}. Check the path.`);
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** The files that paths, folders and globs stand for, sorted by name. */
export async function listSources(sources: readonly string[], access: Access): Promise<string[]> {
  const files = new Set<string>();
  for (const source of sources) {
    const found = await listOne(source, access).catch((error: unknown) => Promise.reject(located(source, error)));
    for (const file of found) files.add(file);
    enforceLimit("filesPerDataset", files.size, "The number of files", "Split them over several datasets.");
  }
  return [...files].sort((a, b) => compare(basename(a), basename(b)) || compare(a, b));
}
