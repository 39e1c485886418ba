import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { TidegateError } from "../../errors.ts";
import { mapInOrder } from "../../in-order.ts";
import { LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { decoded, isRemote, parseUrl } from "../address.ts";
import type { ReadCosts } from "../array-source.ts";
import { LOCAL_COSTS, openLocalFile, readBytes } from "../byte-source.ts";
import { cached } from "../download-cache.ts";
import { REQUESTS_PER_QUESTION } from "../http/session.ts";
import { allowedPath } from "../permissions.ts";

/** A stretch of a shard; a negative offset counts from its end. */
export type Stretch = [offset: number, length: number];

/** The files of a Zarr store, by their paths within it. */
export interface Store {
  costs: ReadCosts;
  /** Undefined where there is none. With `version`, it may come from the cache. */
  get(key: string, stretch?: Stretch, version?: string): Promise<Buffer | undefined>;
  /** The folders in one, as far as they can be told. */
  list(folder: string): Promise<string[]>;
  /** Something that changes when an array's chunks do, as far as that can be told. They lie `depth` folders down. */
  changeMark(folder: string, depth: number): Promise<string>;
}

const foldersIn = async (path: string): Promise<string[]> =>
  (await readdir(path, { withFileTypes: true })).filter((entry) => entry.isDirectory()).map(({ name }) => name);

/** Writers put each chunk in place by renaming, which marks its folder. */
async function folderDates(path: string, depth: number): Promise<number[]> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) return [];
  const names = depth > 0 ? await foldersIn(path).catch((): string[] => []) : [];
  const below = await mapInOrder(names.sort(), LOCAL_COSTS.readsAtOnce, (name) =>
    folderDates(join(path, name), depth - 1),
  );
  return [stats.mtimeMs, ...below.flat()];
}

function localStore(root: string, access: SourceAccess): Store {
  return {
    costs: LOCAL_COSTS,
    async get(key, [offset, length] = [0, Infinity]) {
      const file = await openLocalFile(await allowedPath(join(root, key), access.permissions)).catch(
        (error: unknown) => {
          if (!(error instanceof TidegateError) || error.code !== "NOT_FOUND") throw error;
        },
      );
      try {
        return file
          ? await readBytes(file, offset < 0 ? file.size + offset : offset, length, access.signal)
          : undefined;
      } finally {
        await file?.close();
      }
    },
    list: (folder) => foldersIn(join(root, folder)),
    changeMark: async (folder, depth) => String(await folderDates(join(root, folder), depth)),
  };
}

async function remoteStore(root: URL, access: SourceAccess): Promise<Store> {
  const [{ get }, { ServerFault }, { authorizationFor }, { cacheLife }] = await Promise.all([
    import("../http/get.ts"),
    import("../http/faults.ts"),
    import("../http/logins.ts"),
    import("../http/validator.ts"),
  ]);
  const addressOf = (key: string): URL =>
    new URL(`${root.origin}${root.pathname}${key.split("/").map(encodeURIComponent).join("/")}${root.search}`);
  // A public bucket that may not be listed says "access denied" for what it does not have.
  const isAbsence = (error: unknown): boolean =>
    error instanceof ServerFault &&
    (error.status === 404 ||
      (error.status === 403 && /AccessDenied/.test(error.message) && !root.search && !authorizationFor(root)));
  const download = (key: string, stretch?: Stretch): Promise<Buffer> => {
    const [offset, length] = stretch ?? [0, Infinity];
    const range = offset < 0 ? `bytes=${offset}` : `bytes=${offset}-${offset + length - 1}`;
    const read = ({ status, body }: { status: number; body: Buffer }): Buffer => {
      const part = status === 206 || !stretch ? body : body.subarray(offset, offset < 0 ? undefined : offset + length);
      if (!stretch || part.length === length) return part;
      throw new ServerFault("the server sent other bytes than were asked for.", { isTransient: true });
    };
    return get(addressOf(key), access, read, { headers: stretch ? { range } : {}, maxBytes: LIMITS.chunkBytes });
  };
  return {
    costs: { ...LOCAL_COSTS, readsAtOnce: REQUESTS_PER_QUESTION },
    get: (key, stretch, version) =>
      cached(
        access.http.settings.cache,
        [root.href, version ?? "", key, ...(stretch ?? [])],
        version ? cacheLife({ isUnsettled: false }) : 0,
        () => download(key, stretch),
      ).catch((error: unknown) => (isAbsence(error) ? undefined : Promise.reject(error))),
    async list(folder) {
      // A web server's index page is the only listing that plain HTTP has.
      const page = await download(folder && `${folder}/`).catch((error: unknown) =>
        error instanceof ServerFault && !error.isTransient ? "" : Promise.reject(error),
      );
      return Array.from(String(page).matchAll(/href="(?:\.\/)?([^"/?.][^"/?]*)\/"/gi), ([, name]) => decoded(name));
    },
    changeMark: async () => "",
  };
}

export const openStore = async (location: string, access: SourceAccess): Promise<Store> =>
  isRemote(location) ? remoteStore(parseUrl(location), access) : localStore(location, access);
