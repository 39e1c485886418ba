import { stat } from "node:fs/promises";
import { badInput, TidegateError } from "../errors.ts";
import { parseCrs } from "../geometry/crs.ts";
import type { SourceAccess } from "./access.ts";
import { isOpendap, isRemote, parseUrl, pathOf } from "./address.ts";
import type { ArraySource } from "./array-source.ts";
import { type ByteSource, openLocalFile, readBytes, readWhole, versionOf } from "./byte-source.ts";
import { formatOf } from "./format.ts";
import { cacheLife } from "./http/validator.ts";
import { allowedPath } from "./permissions.ts";

// Each format's libraries, and the network's, load only when they are needed.

export type Opened = { arrays: ArraySource } | { whole: Buffer; version: string };

/** What a caller says of a file that the file does not. */
export interface OpenOptions {
  crs?: string;
}

async function openBytes(location: string, access: SourceAccess): Promise<ByteSource> {
  if (isRemote(location)) return (await import("./http/remote-file.ts")).openRemoteFile(parseUrl(location), access);
  return openLocalFile(await allowedPath(location, access.permissions));
}

/** A small file that belongs beside another, or undefined if it is not there. */
export async function readBeside(
  location: string,
  rename: (path: string) => string,
  access: SourceAccess,
): Promise<Buffer | undefined> {
  let bytes: ByteSource | undefined;
  try {
    bytes = await openBytes(isRemote(location) ? location.replace(/^[^?]*/, rename) : rename(location), access);
    return await readWhole(bytes, access.signal);
  } catch (error) {
    const isAbsent =
      error instanceof TidegateError &&
      (error.code === "NOT_FOUND" || ("status" in error && [400, 403, 404].includes(Number(error.status))));
    if (isAbsent) return undefined;
    throw error;
  } finally {
    await bytes?.close();
  }
}

const isStore = async (location: string): Promise<boolean> =>
  isRemote(location)
    ? new URL(location).pathname.endsWith("/")
    : stat(location).then(
        (stats) => stats.isDirectory(),
        () => false,
      );

async function openFormat(
  bytes: ByteSource,
  location: string,
  access: SourceAccess,
  { crs }: OpenOptions,
): Promise<Opened> {
  const format = formatOf(await readBytes(bytes, 0, 1024, access.signal), pathOf(location));
  if (format === "netcdf")
    return { arrays: await (await import("./netcdf/netcdf-source.ts")).openNetcdf(bytes, access.signal) };
  if (format === "hdf5")
    return { arrays: await (await import("./netcdf4/netcdf4-source.ts")).openNetcdf4(bytes, location) };
  if (format === "other") return { whole: await readWhole(bytes, access.signal), version: bytes.version };
  if (await readBeside(location, (path) => `${path}.msk`, access))
    throw badInput(
      "it has a mask in a .msk file beside it, which is not read. Put it inside, with: gdal_translate --config GDAL_TIFF_INTERNAL_MASK YES",
    );
  const sidecar = await readBeside(location, (path) => `${path}.aux.xml`, access);
  return {
    arrays: await (await import("./geotiff/geotiff-source.ts")).openGeotiff(
      bytes,
      sidecar?.toString(),
      crs && parseCrs(crs),
    ),
  };
}

/** Opens a source as what its first bytes say it is. The caller closes `arrays`. */
export async function openSource(location: string, access: SourceAccess, options: OpenOptions = {}): Promise<Opened> {
  if (isOpendap(location))
    return { arrays: await (await import("./opendap/opendap-source.ts")).openOpendap(parseUrl(location), access) };
  if (isRemote(location) && location.includes("/tabledap/"))
    return (await import("./erddap/tabledap.ts")).readTabledap(parseUrl(location), access);
  if (await isStore(location))
    return { arrays: await (await import("./zarr/zarr-source.ts")).openZarr(location, access) };
  const bytes = await openBytes(location, access);
  let opened: Opened | undefined;
  try {
    opened = await openFormat(bytes, location, access, options);
    if ("arrays" in opened) opened.arrays.life = bytes.life;
    return opened;
  } finally {
    if (!opened || "whole" in opened) await bytes.close();
  }
}

/** An HDF5 header is slow to read, in a worker, and is then kept. Faults are left for the real opening to report. */
export async function prepareToOpen(location: string, access: SourceAccess): Promise<void> {
  if (isRemote(location) || !/\.(nc4?|h5)$/i.test(location)) return;
  let bytes: ByteSource | undefined;
  try {
    bytes = await openBytes(location, access);
    if (formatOf(await readBytes(bytes, 0, 1024), location) === "hdf5")
      (await import("./netcdf4/netcdf4-source.ts")).headerOf(bytes, location).catch(() => {});
  } catch {
  } finally {
    await bytes?.close();
  }
}

export async function openArrays(location: string, access: SourceAccess, options?: OpenOptions): Promise<ArraySource> {
  const opened = await openSource(location, access, options);
  if ("arrays" in opened) return opened.arrays;
  throw badInput("it holds no arrays.");
}

export async function openWhole(location: string, access: SourceAccess): Promise<Buffer> {
  if (!isRemote(location) && (await isStore(await allowedPath(location, access.permissions))))
    throw badInput("it is a folder. Name the file in it that holds the polygons.");
  const opened = await openSource(location, access);
  if ("whole" in opened) return opened.whole;
  await opened.arrays.close();
  throw badInput("it holds arrays, where polygons were expected. Name a GeoJSON file, shapefile or GeoPackage.");
}

/** Changes whenever the source's values may have. Undefined where it is changing just now. */
export async function currentVersion(
  location: string,
  access: SourceAccess,
  options?: OpenOptions,
): Promise<string | undefined> {
  // A GeoTIFF's version covers the file beside it, and a store's its chunks.
  const stats = isRemote(location) || !/\.(nc4?|cdf|h5)$/i.test(location) ? undefined : await stat(location);
  if (stats?.isFile()) return versionOf(stats);
  const source = await openArrays(location, access, options);
  await source.close();
  const { version, life = isRemote(location) ? cacheLife({ isUnsettled: false }) : Infinity } = source;
  return life === 0 ? undefined : `${version} ${Math.floor(Date.now() / life)}`;
}
