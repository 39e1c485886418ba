import { join } from "node:path";
import type { Catalog } from "../catalog/catalog.ts";
import { badInput, withLocation } from "../errors.ts";
import type { Upload } from "../requests/shared/uploads.ts";
import type { SourceAccess } from "../sources/access.ts";
import { createAccess } from "../sources/access.ts";
import { displayName } from "../sources/address.ts";
import { DownloadCache } from "../sources/download-cache.ts";
import { ensureHome, type HomeOption, homePath } from "./home.ts";

const DEFAULT_CACHE_MB = 2000;

export function setting(name: string, least: number, most = 200_000_000): number | undefined {
  const text = process.env[name]?.trim();
  if (!text) return undefined;
  if (Number(text) >= least && Number(text) <= most) return Number(text);
  throw badInput(`${name} is "${text}". Give a number from ${least} up.`);
}

/** What one command has open. The database starts only if the command turns out to need it. */
export class Invocation {
  readonly options: HomeOption & { demo?: boolean };
  readonly #stop = new AbortController();
  /** Whoever runs the command line may read what they can read. */
  readonly access: SourceAccess & { signal: AbortSignal };
  /** The paths of the files that `readUpload` has read, which no output may overwrite. */
  readonly uploadedFiles: string[] = [];
  #catalog: Promise<Catalog> | undefined;
  #filled: Promise<Catalog> | undefined;

  constructor(options: Invocation["options"]) {
    this.options = options;
    const cacheMb = setting("TIDEGATE_CACHE_MB", 0) ?? DEFAULT_CACHE_MB;
    const cache = cacheMb > 0 ? new DownloadCache(join(homePath(options), "cache"), cacheMb * 1e6) : undefined;
    this.access = {
      ...createAccess({}, { timeoutSeconds: setting("TIDEGATE_TIMEOUT", 0.1), cache }),
      signal: this.#stop.signal,
    };
  }

  catalog(): Promise<Catalog> {
    this.#filled ??= this.#open();
    return this.#filled;
  }

  /** The catalog's, if the command has had to open it. */
  async store(): Promise<Catalog["store"]> {
    return (await this.#filled)?.store;
  }

  /** Reads a file or address whole, so that it can travel with a request. */
  async readUpload(location: string): Promise<Upload> {
    const name = displayName(location);
    this.uploadedFiles.push(location);
    const { openWhole } = await import("../sources/open.ts");
    try {
      return { name, bytes: await openWhole(location, this.access) };
    } catch (error) {
      throw withLocation(name, error);
    }
  }

  async #open(): Promise<Catalog> {
    // From here on an interrupt must wind down, or it would leave the embedded server running.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => this.#stop.abort());
    const { Catalog } = await import("../catalog/catalog.ts");
    this.#catalog = Catalog.open(
      () => ensureHome(this.options),
      process.env.DATABASE_URL || undefined,
      setting("TIDEGATE_STORE_MB", 0),
    );
    const catalog = await this.#catalog;
    if (this.options.demo) await (await import("../catalog/demo.ts")).loadDemo(catalog);
    return catalog;
  }

  async close(): Promise<void> {
    await this.#filled?.catch(() => undefined);
    await (await this.#catalog?.catch(() => undefined))?.close();
  }
}
