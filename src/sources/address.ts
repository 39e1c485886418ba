import { basename } from "node:path";
import { badInput } from "../errors.ts";

// A location is a local path, the URL of a plain file, that of a Zarr store with its closing slash, or the URL of an OPeNDAP dataset's DDS.

export const isRemote = (source: string): boolean => /^[a-z][a-z\d+]+:\/\//i.test(source);

export const isOpendap = (location: string): boolean => isRemote(location) && location.endsWith(".dds");

/** A pasted address as a URL that can be asked. */
export function parseUrl(text: string): URL {
  const spelled = text.trim().replace(/^(dods|dap2):/i, "http:");
  if (!/^https?:\/\//i.test(spelled) || !URL.canParse(spelled))
    throw badInput("it is not an http://, https:// or dods:// address.");
  const url = new URL(spelled);
  if (url.username || url.password) {
    throw badInput(
      `it has a login in it, which would be stored and shown. Put the login for ${url.hostname} in .netrc or TIDEGATE_LOGINS.`,
    );
  }
  url.hash = "";
  return url;
}

/** Without its %XX escapes, where those are well formed. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A location's path, for sorting and for matching patterns. */
export const pathOf = (location: string): string =>
  isRemote(location) ? decoded(new URL(location).pathname).replace(/\.dds$|\/$/, "") : location.replaceAll("\\", "/");

/** How messages name a source: a URL without login or query, and a file without the server's folders. */
export const displayName = (source: string): string =>
  isRemote(source)
    ? source
        .replace(URL.canParse(source) && !/:\d*\/[^/]*@/.test(source) ? /\/\/[^/]*@/ : /\/\/.*@/s, "//")
        .replace(/[?#].*/s, "")
        .replace(/\.dds$/, "")
    : basename(source);
