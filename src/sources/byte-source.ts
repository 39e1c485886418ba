import type { Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { badInput, messageOf, systemCode, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { ReadCosts } from "./array-source.ts";

/** A file's bytes, wherever it lies. */
export interface ByteSource {
  /** Set where it lies on this machine's disk. */
  path?: string;
  size: number;
  version: string;
  /** As for an ArraySource. */
  life?: number;
  costs: ReadCosts;
  /** Unwanted bytes that are cheaper to read through than to skip. */
  gapBytes: number;
  /** Fills `into` from `offset` on, or fails. */
  read(offset: number, into: Uint8Array, signal?: AbortSignal): Promise<void>;
  /** Where one request can fill several buffers, one after another. */
  scatter?(offset: number, parts: Uint8Array[], signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

export function fileError(error: unknown): TidegateError {
  const code = systemCode(error);
  if (code === "ENOENT" || code === "ENOTDIR")
    return new TidegateError("NOT_FOUND", "there is no such file or folder. Check the path.");
  if (code === "EACCES" || code === "EPERM")
    return new TidegateError("FORBIDDEN", "this user may not read it. Check its permissions.");
  return new TidegateError("SOURCE_FAILED", `it could not be read (${code ?? messageOf(error)}).`);
}

export const LOCAL_COSTS: ReadCosts = {
  requestWorth: 20_000,
  stepsPerRequest: 1,
  valuesPerRead: 1_000_000,
  readsAtOnce: 3,
  isLocal: true,
};

const MOST_BYTES_PER_CALL = 2 ** 30;

export const versionOf = ({ size, mtimeMs, ctimeMs }: Stats): string => `${size}-${mtimeMs}-${ctimeMs}`;

export async function openLocalFile(path: string): Promise<ByteSource> {
  const fail = (error: unknown): never => {
    throw fileError(error);
  };
  const file: FileHandle = await open(path).catch(fail);
  const stats = await file.stat();
  if (!stats.isFile()) {
    await file.close();
    throw badInput("it is not a file. Name a file.");
  }
  async function read(offset: number, into: Uint8Array, signal?: AbortSignal): Promise<void> {
    for (let done = 0; done < into.length; ) {
      signal?.throwIfAborted();
      const length = Math.min(into.length - done, MOST_BYTES_PER_CALL);
      const { bytesRead } = await file.read(into, done, length, offset + done).catch(fail);
      if (bytesRead === 0) throw new TidegateError("SOURCE_FAILED", "it ended early. Was it changed while being read?");
      done += bytesRead;
    }
  }
  return {
    path,
    size: stats.size,
    version: versionOf(stats),
    costs: LOCAL_COSTS,
    gapBytes: 64 * 1024,
    read,
    async scatter(offset, parts, signal) {
      signal?.throwIfAborted();
      const { bytesRead } = await file.readv(parts, offset).catch(fail);
      // The system may stop short, and the rest is then read part by part.
      for (let i = 0, start = 0; i < parts.length; start += parts[i++].length)
        if (start + parts[i].length > bytesRead) await read(offset + start, parts[i], signal);
    },
    close: () => file.close(),
  };
}

/** Up to `length` bytes: fewer where the file ends. */
export async function readBytes(
  bytes: ByteSource,
  offset: number,
  length: number,
  signal?: AbortSignal,
): Promise<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, bytes.size - offset)));
  await bytes.read(offset, buffer, signal);
  return buffer;
}

export function readWhole(bytes: ByteSource, signal?: AbortSignal): Promise<Buffer> {
  enforceLimit("textFileBytes", bytes.size, `its size of ${bytes.size} bytes`, "Split it into smaller files.");
  return readBytes(bytes, 0, bytes.size, signal);
}
