import { crc32 } from "node:zlib";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { badInput, messageOf, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";

// Each kind of record in a zip archive starts with its own signature.
const FILE_HEADER = "PK\x03\x04";
const DIRECTORY_ENTRY = "PK\x01\x02";
const DIRECTORY_END = "PK\x05\x06";
const ZIP64_DIRECTORY_END = "PK\x06\x06";

const MAX_NESTING = 3;
const INNER_ARCHIVE = /\.(zip|kmz)$/i;

export const isZip = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === FILE_HEADER;

/**
 * Reads each entry's checksum from the archive's central directory, in order. fflate neither checks nor exposes them.
 */
function readChecksums(bytes: Buffer): number[] {
  let offset = bytes.readUInt32LE(bytes.lastIndexOf(DIRECTORY_END) + 16);
  // A Zip64 archive puts the largest 32-bit number here, and the directory's real offset in a record of its own.
  if (offset === 2 ** 32 - 1) offset = bytes.readUInt32LE(bytes.lastIndexOf(ZIP64_DIRECTORY_END) + 48);
  const checksums: number[] = [];
  while (bytes.toString("latin1", offset, offset + 4) === DIRECTORY_ENTRY) {
    checksums.push(bytes.readUInt32LE(offset + 16));
    // An entry has 46 fixed bytes, followed by a name, an extra field and a comment, whose lengths it states.
    offset += 46 + bytes.readUInt16LE(offset + 28) + bytes.readUInt16LE(offset + 30) + bytes.readUInt16LE(offset + 32);
  }
  return checksums;
}

/** Lists an archive's entries and adds up their unpacked sizes, without unpacking anything. */
function listEntries(bytes: Buffer): { names: string[]; totalBytes: number } {
  const names: string[] = [];
  let totalBytes = 0;
  const countAndSkip = ({ name, size, originalSize, compression }: UnzipFileInfo): boolean => {
    names.push(name);
    totalBytes += compression === 0 ? size : originalSize;
    return false;
  };
  unzipSync(bytes, { filter: countAndSkip });
  return { names, totalBytes };
}

/** Tells whether an entry is a real file, rather than a folder or the metadata that macOS adds. */
const isRealFile = (name: string): boolean => !/(^|\/)(__MACOSX\/|\._|\.DS_Store)|\/$/.test(name);

/**
 * Unpacks a zip archive and returns its files by path. Throws if the archive is damaged or too large. `bytesSoFar` is
 * what has been unpacked from the same download already, which counts towards the limit.
 */
export function unzip(bytes: Buffer, bytesSoFar = 0): Map<string, Buffer> {
  try {
    const { names, totalBytes } = listEntries(bytes);
    // The stated sizes can be trusted, because fflate unpacks no file to more than its stated size.
    enforceLimit(
      "textFileBytes",
      bytesSoFar + totalBytes,
      `its unpacked size of ${bytesSoFar + totalBytes} bytes`,
      "Unpack the part that you need.",
    );
    const files = unzipSync(bytes, { filter: ({ name }) => isRealFile(name) });
    const checksums = readChecksums(bytes);
    // If two entries have the same name, the map keeps the later one, as fflate does.
    for (const [name, checksum] of new Map(names.map((name, i) => [name, checksums[i]])))
      if (isRealFile(name) && crc32(files[name]) !== checksum) throw new Error(`${name} fails its checksum`);
    return new Map(
      Object.entries(files).map(([name, data]) => [name, Buffer.from(data.buffer, data.byteOffset, data.length)]),
    );
  } catch (error) {
    if (error instanceof TidegateError) throw error;
    throw badInput(`its zip archive is damaged (${messageOf(error)}). Download it again.`);
  }
}

/**
 * Unpacks a zip archive and, until a file that `isWanted` turns up, the archives inside it. A file of an inner archive
 * has a path such as "inner.zip/file". All levels together must keep to the limit on the unpacked size.
 */
export function unzipNested(bytes: Buffer, isWanted: (path: string) => boolean): Map<string, Buffer> {
  let unpackedBytes = 0;
  const unpack = (archive: Buffer, depth: number): [string, Buffer][] => {
    if (depth > MAX_NESTING)
      throw badInput(`its zip archives are nested more than ${MAX_NESTING} deep. Unpack the part that you need.`);
    const files = [...unzip(archive, unpackedBytes)];
    for (const [, content] of files) unpackedBytes += content.length;
    if (files.some(([path]) => isWanted(path))) return files;
    return files.flatMap(([path, content]): [string, Buffer][] =>
      INNER_ARCHIVE.test(path)
        ? unpack(content, depth + 1).map(([innerPath, innerContent]) => [`${path}/${innerPath}`, innerContent])
        : [[path, content]],
    );
  };
  return new Map(unpack(bytes, 1));
}
