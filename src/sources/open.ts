import { stat } from "node:fs/promises";
import { badInput, TidegateError } from "../errors.ts";
import type { SourceAccess } from "./access.ts";
import { isRemote, pathOf } from "./address.ts";
import type { ArraySource } from "./array-source.ts";
import { type ByteSource, isFolder, openLocalFile, readBytes, readWhole, versionOf } from "./byte-source.ts";
import type { Opened, OpenFile, OpenOptions } from "./descriptor.ts";
import { detectFormat } from "./detect-format.ts";
import { UNTAGGED_LIFETIME_MS } from "./http/validator.ts";
import { findDatasetFormat, findFileFormat, findScheme, formatsWithEnding } from "./lookup.ts";
import { allowedPath } from "./permissions.ts";
import { parseUrl } from "./urls.ts";

/** How much of a file is read to recognise its format. */
const MAGIC_BYTES = 1024;

async function openBytes(location: string, access: SourceAccess): Promise<ByteSource> {
  if (!isRemote(location)) return openLocalFile(await allowedPath(location, access.permissions));
  const scheme = findScheme(location);
  if (scheme?.openBytes) return scheme.openBytes(location, access);
  // The network libraries are slow to load, and local files do not need them.
  return (await import("./http/remote-file.ts")).openRemoteFile(parseUrl(location), access);
}

/** Servers also answer 400 or 403 for a file that they do not have. */
const meansAbsent = (error: unknown): boolean =>
  error instanceof TidegateError &&
  (error.code === "NOT_FOUND" || ("status" in error && [400, 403, 404].includes(Number(error.status))));

/**
 * Reads a small file that accompanies the file at `location`, or returns undefined if there is none.
 * `rename` turns the path of the main file into the path of its companion.
 */
export async function readCompanionFile(
  location: string,
  rename: (path: string) => string,
  access: SourceAccess,
): Promise<Buffer | undefined> {
  let bytes: ByteSource | undefined;
  try {
    bytes = await openBytes(isRemote(location) ? location.replace(/^[^?]*/, rename) : rename(location), access);
    return await readWhole(bytes, access.signal);
  } catch (error) {
    if (meansAbsent(error)) return undefined;
    throw error;
  } finally {
    await bytes?.close();
  }
}

async function openFile(file: OpenFile): Promise<Opened> {
  const { bytes, location, access } = file;
  const format = detectFormat(await readBytes(bytes, 0, MAGIC_BYTES, access.signal), pathOf(location));
  if (format) return format.open(file);
  return { whole: await readWhole(bytes, access.signal), version: bytes.version };
}

/** Opens a location in the format that its address or its first bytes show. The caller must close `arrays`. */
export async function openSource(location: string, access: SourceAccess, options: OpenOptions = {}): Promise<Opened> {
  const dataset = await findDatasetFormat(location);
  if (dataset) return dataset.open(location, access, options);
  const bytes = await openBytes(location, access);
  const readSidecar: OpenFile["readSidecar"] = (suffix) => readCompanionFile(location, (path) => path + suffix, access);
  let opened: Opened | undefined;
  try {
    opened = await openFile({ bytes, location, access, options, readSidecar });
    if ("arrays" in opened) opened.arrays.lifetimeMs = bytes.lifetimeMs;
    return opened;
  } finally {
    // Arrays are read later, so their file stays open.
    if (!opened || "whole" in opened) await bytes.close();
  }
}

/** Lets the reader of a local file start its slow work early, if its format has any. Never throws. */
export async function prepareToOpen(location: string, access: SourceAccess): Promise<void> {
  if (isRemote(location) || !formatsWithEnding(location).some(({ file }) => file?.warmUp)) return;
  let bytes: ByteSource | undefined;
  try {
    bytes = await openBytes(location, access);
    await findFileFormat(await readBytes(bytes, 0, MAGIC_BYTES))?.warmUp?.(bytes, location);
  } catch {
    // The error is reported when the file is really opened.
  } finally {
    await bytes?.close();
  }
}

/** Opens a location that must hold arrays. The caller must close the result. */
export async function openArrays(location: string, access: SourceAccess, options?: OpenOptions): Promise<ArraySource> {
  const opened = await openSource(location, access, options);
  if ("arrays" in opened) return opened.arrays;
  throw badInput("it holds no arrays.");
}

/** Reads the whole of a file that must not hold arrays, such as a file of regions. */
export async function openWhole(location: string, access: SourceAccess): Promise<Buffer> {
  if (!isRemote(location) && (await isFolder(await allowedPath(location, access.permissions))))
    throw badInput("it is a folder. Name the file in it that holds the polygons.");
  const opened = await openSource(location, access);
  if ("whole" in opened) return opened.whole;
  await opened.arrays.close();
  throw badInput("it holds arrays, where polygons were expected. Name a GeoJSON file, shapefile or GeoPackage.");
}

function isSelfContainedFile(location: string): boolean {
  const formats = isRemote(location) ? [] : formatsWithEnding(location);
  return formats.length > 0 && formats.every(({ file }) => file?.isSelfContained);
}

/**
 * Returns a text that changes whenever the values at a location may have changed.
 * Returns undefined if the source is being changed at this moment, so that nothing from it may be cached.
 */
export async function currentVersion(
  location: string,
  access: SourceAccess,
  options?: OpenOptions,
): Promise<string | undefined> {
  const stats = isSelfContainedFile(location) ? await stat(location) : undefined;
  if (stats?.isFile()) return versionOf(stats);
  const source = await openArrays(location, access, options);
  await source.close();
  const lifetimeMs = source.lifetimeMs ?? (isRemote(location) ? UNTAGGED_LIFETIME_MS : Infinity);
  if (lifetimeMs === 0) return undefined;
  // The last word counts lifetimes, so that a version that cannot be trusted for ever expires.
  return `${source.version} ${Math.floor(Date.now() / lifetimeMs)}`;
}
