import { unzipSync } from "fflate";
import { badInput, messageOf, TidegateError } from "../errors.ts";
import { enforceLimit } from "../limits.ts";

export const isZip = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

/** An archive's files by name, without what macOS adds. No file unpacks to more than the size that it states. */
export function unzip(bytes: Buffer): Map<string, Buffer> {
  const isWanted = (name: string): boolean => !/(^|\/)(__MACOSX\/|\._|\.DS_Store)|\/$/.test(name);
  try {
    let size = 0;
    const measure = ({ originalSize }: { originalSize: number }): boolean => {
      size += originalSize;
      return false;
    };
    unzipSync(bytes, { filter: measure });
    enforceLimit("textFileBytes", size, `its unpacked size of ${size} bytes`, "Unpack the part that you need.");
    const files = unzipSync(bytes, { filter: ({ name }) => isWanted(name) });
    return new Map(
      Object.entries(files).map(([name, data]) => [name, Buffer.from(data.buffer, data.byteOffset, data.length)]),
    );
  } catch (error) {
    throw error instanceof TidegateError
      ? error
      : badInput(`its zip archive is damaged (${messageOf(error)}). Download it again.`);
  }
}
