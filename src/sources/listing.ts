import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
import { type Notice, shortList, TidegateError, withLocation } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { SourceAccess } from "./access.ts";
import { displayName, isOpendap, isRemote, pathOf } from "./address.ts";
import { andreasFiles } from "./andreas.ts";
import { fileError } from "./byte-source.ts";
import { dataAmong } from "./file-kinds.ts";
import type { NameParts, NamePattern } from "./name-pattern.ts";
import { allowedPath } from "./permissions.ts";

export interface ListedFile extends NameParts {
  location: string;
  /** What a catalog says of its date and size, so that an unchanged file need not be opened. */
  listedAs?: string;
  /** Set where the file is known to stand for the whole day, month or year of its date. */
  coversDate?: boolean;
}

export interface Listing {
  files: ListedFile[];
  problems: Notice[];
  /** Set for all that a folder or catalog holds, of which not everything is data. */
  isSearch: boolean;
}

export interface ListingOptions {
  access: SourceAccess;
  pattern?: NamePattern;
  /** Lets some sources be gone, as they may be when a dataset is refreshed. */
  mayVanish?: boolean;
  /** Told of the catalogs read, and of those found. */
  onProgress?: (done: number, total: number) => void;
}

const STORE_MARKS = ["zarr.json", ".zgroup", ".zarray", ".zmetadata"];
const IN_STORES = ["**/*.zarr/**"];

/** A Zarr store is a folder that counts as one file. */
async function storesMatching(pattern: string, cwd: string): Promise<string[]> {
  const folders = await glob(pattern, {
    cwd,
    absolute: true,
    expandDirectories: false,
    onlyDirectories: true,
    ignore: ["**/*.zarr/*/**"],
  });
  return folders.map((folder) => folder.replace(/\/$/, "")).filter((folder) => folder.endsWith(".zarr"));
}

async function filesMatching(pattern: string, access: SourceAccess): Promise<string[]> {
  const parts = resolve(pattern).split(/[\\/]/);
  const fixed = parts.findIndex((part) => part !== "" && isDynamicPattern(part));
  const cwd = await allowedPath(`${parts.slice(0, fixed).join("/")}/`, access.permissions);
  const rest = parts.slice(fixed).join("/");
  return [
    ...(await glob(rest, { cwd, absolute: true, expandDirectories: false, ignore: IN_STORES })),
    ...(await storesMatching(rest, cwd)),
  ];
}

async function listLocal(source: string, { access }: ListingOptions): Promise<Listing> {
  const path = await allowedPath(source, access.permissions);
  const stats = await stat(path).catch((error: unknown) => {
    if (!isDynamicPattern(source)) throw fileError(error);
  });
  const isSearch = !!stats?.isDirectory() && !STORE_MARKS.some((mark) => existsSync(join(path, mark)));
  const paths = !stats
    ? await filesMatching(source, access)
    : isSearch
      ? await glob("**/*", { cwd: path, absolute: true, ignore: IN_STORES }).then(async (files) => [
          ...files,
          ...(await storesMatching("**/*.zarr", path)),
        ])
      : [path];
  return { files: paths.map((location) => ({ location })), problems: [], isSearch };
}

async function listOne(source: string, options: ListingOptions): Promise<Listing> {
  const { pattern } = options;
  // The network's libraries load only when they are needed.
  const listing = await (isRemote(source) ? (await import("./remote-listing.ts")).listRemote : listLocal)(
    source,
    options,
  );
  const all = listing.files;
  let files =
    (pattern ? undefined : andreasFiles(all)) ??
    (listing.isSearch
      ? dataAmong(
          all,
          ({ location }) => pathOf(location),
          ({ location }) => isOpendap(location),
        )
      : all);
  if (pattern) {
    files = all.flatMap((file) => {
      const parts = pattern(pathOf(file.location));
      return parts ? [{ ...file, ...parts }] : [];
    });
  }
  if (files.length > 0) return { ...listing, files };
  const names = shortList(
    all.map(({ location }) => basename(pathOf(location))),
    3,
  );
  const cause =
    all.length === 0
      ? "it holds or matches no file. Check the path"
      : pattern
        ? `the pattern matches none of its files, such as ${names}`
        : `none of its files, such as ${names}, is named like data. Choose them with a pattern`;
  throw new TidegateError("NOT_FOUND", `${cause}.`);
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** The files that paths, folders, globs and addresses stand for, sorted by name. */
export async function listSources(
  sources: readonly string[],
  options: ListingOptions,
): Promise<Omit<Listing, "isSearch">> {
  const files = new Map<string, ListedFile & { name: string }>();
  const problems: Notice[] = [];
  const gone: unknown[] = [];
  for (const source of sources) {
    try {
      const listing = await listOne(source, options);
      for (const file of listing.files) files.set(file.location, { ...file, name: basename(pathOf(file.location)) });
      problems.push(...listing.problems);
    } catch (cause) {
      const error = withLocation(isRemote(source) || options.mayVanish ? displayName(source) : source, cause);
      if (!options.mayVanish || !(error instanceof TidegateError) || error.code !== "NOT_FOUND") throw error;
      gone.push(error);
    }
    enforceLimit("filesPerDataset", files.size, "The number of files", "Split them over several datasets.");
  }
  if (files.size === 0) throw gone[0];
  return {
    files: [...files.values()].sort((a, b) => compare(a.name, b.name) || compare(a.location, b.location)),
    problems,
  };
}
