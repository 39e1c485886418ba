import { crc32 } from "node:zlib";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { badInput, messageOf, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";

export const isZip = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

/** The checksums in an archive's directory, in its order. fflate neither checks nor shows them. */
function checksumsOf(bytes: Buffer): number[] {
  const stated = bytes.readUInt32LE(bytes.lastIndexOf("PK\x05\x06") + 16);
  let at = stated < 2 ** 32 - 1 ? stated : bytes.readUInt32LE(bytes.lastIndexOf("PK\x06\x06") + 48);
  const checksums: number[] = [];
  while (bytes.toString("latin1", at, at + 4) === "PK\x01\x02") {
    checksums.push(bytes.readUInt32LE(at + 16));
    at += 46 + bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
  }
  return checksums;
}

/** An archive's files by name, without what macOS adds. No file unpacks to more than the size that it states. */
export function unzip(bytes: Buffer): Map<string, Buffer> {
  const isWanted = (name: string): boolean => !/(^|\/)(__MACOSX\/|\._|\.DS_Store)|\/$/.test(name);
  try {
    let size = 0;
    const names: string[] = [];
    const measure = ({ name, size: packed, originalSize, compression }: UnzipFileInfo): boolean => {
      names.push(name);
      size += compression === 0 ? packed : originalSize;
      return false;
    };
    unzipSync(bytes, { filter: measure });
    enforceLimit("textFileBytes", size, `its unpacked size of ${size} bytes`, "Unpack the part that you need.");
    const files = unzipSync(bytes, { filter: ({ name }) => isWanted(name) });
    const checksums = checksumsOf(bytes);
    for (const [name, checksum] of new Map(names.map((name, i) => [name, checksums[i]])))
      if (isWanted(name) && crc32(files[name]) !== checksum) throw new Error(`${name} fails its checksum`);
    return new Map(
      Object.entries(files).map(([name, data]) => [name, Buffer.from(data.buffer, data.byteOffset, data.length)]),
    );
  } catch (error) {
    throw error instanceof TidegateError
      ? error
      : badInput(`its zip archive is damaged (${messageOf(error)}). Download it again.`);
  }
}
