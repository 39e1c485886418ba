import { createHash, randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

// An entry is a checksum, then the time of the download as a double, then the downloaded bytes.
const DIGEST_BYTES = 32;
const HEADER_BYTES = DIGEST_BYTES + 8;
const BLOCK_BYTES = 4096;
const ENTRY_NAME = /^[0-9a-f]{64}(\.|$)/;

const digest = (bytes: Uint8Array | string): Buffer => createHash("sha256").update(bytes).digest();
const sizeOnDisk = (size: number): number => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

/**
 * A cache of downloads on disk, which drops the least recently used entries first. Processes share the folder without
 * locks, because an entry appears by an atomic rename and carries a checksum. Errors are ignored: a cache that fails
 * only means downloading again.
 */
export class DownloadCache {
  readonly #folder: string;
  readonly #maxBytes: number;
  /** The number of bytes that may still be written before the folder's size is checked again. */
  #bytesUntilTrim = 0;
  #trimming: Promise<void> | undefined;

  constructor(folder: string, maxBytes: number) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
  }

  /** Returns the bytes stored under a key, or undefined if they are absent, damaged or older than `lifetimeMs`. */
  async read(key: string, lifetimeMs: number): Promise<Buffer | undefined> {
    const path = join(this.#folder, digest(key).toString("hex"));
    const entry = await readFile(path).catch(() => undefined);
    if (!entry?.subarray(0, DIGEST_BYTES).equals(digest(entry.subarray(DIGEST_BYTES)))) return undefined;
    if (Date.now() - entry.readDoubleLE(DIGEST_BYTES) > lifetimeMs) return undefined;
    // The modification time records the last use, which decides what `#trim` drops.
    await utimes(path, new Date(), new Date()).catch(() => {});
    return entry.subarray(HEADER_BYTES);
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    const size = sizeOnDisk(HEADER_BYTES + bytes.length);
    if (size > this.#maxBytes / 2) return;
    const entry = Buffer.concat([Buffer.alloc(HEADER_BYTES), bytes]);
    entry.writeDoubleLE(Date.now(), DIGEST_BYTES);
    digest(entry.subarray(DIGEST_BYTES)).copy(entry);
    const path = join(this.#folder, digest(key).toString("hex"));
    const temporaryPath = `${path}.${randomUUID()}`;
    try {
      // Downloads may have needed a login, so the folder is private. Its parent must stay readable for Postgres.
      await mkdir(dirname(this.#folder), { recursive: true });
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await writeFile(temporaryPath, entry);
      await rename(temporaryPath, path);
      this.#bytesUntilTrim -= size;
      while (this.#bytesUntilTrim < 0 || this.#trimming) {
        this.#trimming ??= this.#trim().finally(() => {
          this.#trimming = undefined;
        });
        await this.#trimming;
      }
    } catch {
      await rm(temporaryPath, { force: true }).catch(() => {});
    }
  }

  async #trim(): Promise<void> {
    // Other processes write here too, so the size is checked again each time a tenth of the limit has been written.
    const margin = this.#maxBytes / 10;
    this.#bytesUntilTrim = margin;
    const paths = (await readdir(this.#folder))
      .filter((name) => ENTRY_NAME.test(name))
      .map((name) => join(this.#folder, name));
    const entries = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
          () => [],
        ),
      ),
    );
    let total = 0;
    for (const { path, size } of entries.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      total += sizeOnDisk(size);
      if (total > this.#maxBytes - margin) await rm(path, { force: true });
    }
  }
}

/** Returns the bytes cached under `key`, or else downloads and caches them. The key must include the file's version. */
export async function downloadWithCache(
  cache: DownloadCache | undefined,
  key: (string | number)[],
  lifetimeMs: number,
  download: () => Promise<Buffer>,
): Promise<Buffer> {
  if (!cache || lifetimeMs === 0) return download();
  const name = JSON.stringify(key);
  const cachedBytes = await cache.read(name, lifetimeMs);
  if (cachedBytes) return cachedBytes;
  const bytes = await download();
  await cache.write(name, bytes);
  return bytes;
}
