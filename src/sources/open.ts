import { badInput } from "../errors.ts";
import { type Access, allowedPath } from "./access.ts";
import { isOpendap, isRemote, parseUrl, pathOf } from "./address.ts";
import type { ArraySource } from "./array-source.ts";
import { type ByteSource, openLocalFile, readBytes, readWhole } from "./byte-source.ts";
import { formatOf } from "./format.ts";
import { openNetcdf } from "./netcdf/netcdf-source.ts";

export type Opened = { arrays: ArraySource } | { text: Buffer; version: string };

// The network's libraries load only when they are needed.
async function openBytes(location: string, access: Access): Promise<ByteSource> {
  if (isRemote(location)) return (await import("./http/remote-file.ts")).openRemoteFile(parseUrl(location), access);
  return openLocalFile(await allowedPath(location, access));
}

/** Opens a file as what its first bytes say it is. The caller closes `arrays`. */
export async function openSource(location: string, access: Access): Promise<Opened> {
  if (isOpendap(location))
    return { arrays: await (await import("./opendap/opendap-source.ts")).openOpendap(parseUrl(location), access) };
  const bytes = await openBytes(location, access);
  let opened: Opened | undefined;
  try {
    const format = formatOf(await readBytes(bytes, 0, 256, access.signal), pathOf(location));
    opened =
      format === "netcdf"
        ? { arrays: await openNetcdf(bytes, access.signal) }
        : { text: await readWhole(bytes, access.signal), version: bytes.version };
    return opened;
  } finally {
    if (!opened || "text" in opened) await bytes.close();
  }
}

export async function openArrays(location: string, access: Access): Promise<ArraySource> {
  const opened = await openSource(location, access);
  if ("arrays" in opened) return opened.arrays;
  throw badInput("it holds no arrays.");
}

export async function openText(location: string, access: Access): Promise<Buffer> {
  const opened = await openSource(location, access);
  if ("text" in opened) return opened.text;
  await opened.arrays.close();
  throw badInput("it holds arrays, where polygons were expected. Name a GeoJSON file.");
}
