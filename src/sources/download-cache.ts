import { createHash, randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";

const DIGEST_BYTES = 32;
const HEAD_BYTES = DIGEST_BYTES + 8;
const BLOCK_BYTES = 4096;
const ENTRY_NAME = /^[0-9a-f]{64}(\.|$)/;

const digest = (bytes: Uint8Array | string): Buffer => createHash("sha256").update(bytes).digest();
const onDisk = (size: number): number => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

/**
 * Downloads kept on disk, least recently used out first. Processes share the folder without locks: an entry appears by
 * renaming, and carries a checksum. It is only ever a saving, so any trouble with it just means downloading again.
 */
export class DownloadCache {
  readonly #folder: string;
  readonly #maxBytes: number;
  /** What may still be written before the folder is measured again. */
  #room = 0;
  #trimming: Promise<void> | undefined;

  constructor(folder: string, maxBytes: number) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
  }

  async read(key: string, lifeMs: number): Promise<Buffer | undefined> {
    const path = join(this.#folder, digest(key).toString("hex"));
    const entry = await readFile(path).catch(() => undefined);
    if (!entry?.subarray(0, DIGEST_BYTES).equals(digest(entry.subarray(DIGEST_BYTES)))) return undefined;
    if (Date.now() - entry.readDoubleLE(DIGEST_BYTES) > lifeMs) return undefined;
    await utimes(path, new Date(), new Date()).catch(() => {});
    return entry.subarray(HEAD_BYTES);
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    const size = onDisk(HEAD_BYTES + bytes.length);
    if (size > this.#maxBytes / 2) return;
    const entry = Buffer.concat([Buffer.alloc(HEAD_BYTES), bytes]);
    entry.writeDoubleLE(Date.now(), DIGEST_BYTES);
    digest(entry.subarray(DIGEST_BYTES)).copy(entry);
    const path = join(this.#folder, digest(key).toString("hex"));
    const draft = `${path}.${randomUUID()}`;
    try {
      // What a login fetched is for this user only; the home above must stay open to Postgres.
      await mkdir(dirname(this.#folder), { recursive: true });
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await writeFile(draft, entry);
      await rename(draft, path);
      this.#room -= size;
      while (this.#room < 0 || this.#trimming) {
        this.#trimming ??= this.#trim().finally(() => {
          this.#trimming = undefined;
        });
        await this.#trimming;
      }
    } catch {
      await rm(draft, { force: true }).catch(() => {});
    }
  }

  async #trim(): Promise<void> {
    // Other processes write too, so the folder is measured after every tenth of its size.
    const margin = this.#maxBytes / 10;
    this.#room = margin;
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
      total += onDisk(size);
      if (total > this.#maxBytes - margin) await rm(path, { force: true });
    }
  }
}

/** What was downloaded under `key`, which must hold the file's version, or else the download. */
export async function cached(
  cache: DownloadCache | undefined,
  key: (string | number)[],
  lifeMs: number,
  download: () => Promise<Buffer>,
): Promise<Buffer> {
  if (!cache || lifeMs === 0) return download();
  const name = JSON.stringify(key);
  const known = await cache.read(name, lifeMs);
  if (known) return known;
  const bytes = await download();
  await cache.write(name, bytes);
  return bytes;
}
