import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { badInput, messageOf, systemCode } from "../errors.ts";
import { enforceLimit, LIMITS } from "../limits.ts";

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export function gunzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.textFileBytes });
  } catch (error) {
    const unpacked = systemCode(error) === "ERR_BUFFER_TOO_LARGE" ? Infinity : 0;
    enforceLimit("textFileBytes", unpacked, "its unpacked size in bytes", "Split it into smaller files.");
    throw badInput(`its gzip stream is damaged (${messageOf(error)}). Download it again.`);
  }
}

function encodingOf(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString("hex");
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  if (start.startsWith("fffe") || start.startsWith("feff")) return "utf-16";
  // Without a mark, UTF-16 shows in the zero bytes of its digits and separators.
  const sample = bytes.subarray(0, 2000);
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > sample.length / 4 && zeros(0) < sample.length / 20) return "utf-16le";
  if (zeros(0) > sample.length / 4 && zeros(1) < sample.length / 20) return "utf-16be";
  if (isUtf8(bytes)) return "utf-8";
  // One stray byte does not undo a file full of well-formed UTF-8.
  const text = bytes.subarray(0, 2 ** 20).toString();
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/[\u0080-\uFFFC]/g) > 2 * count(/\uFFFD/g) ? "utf-8" : "windows-1252";
}

export interface DecodedText {
  text: string;
  /** Set where letters may have come out wrong. */
  doubt?: string;
}

/** Text as editors and spreadsheets save it. What is neither Unicode nor named in `encoding` is read as Windows-1252. */
export function decodeText(stored: Buffer, encoding?: string): DecodedText {
  const bytes = isGzip(stored) ? gunzip(stored) : stored;
  if (encoding && !iconv.encodingExists(encoding)) {
    throw badInput(`the encoding "${encoding}" is unknown. Use a name such as utf-8, windows-1250 or macroman.`);
  }
  const chosen = encoding ?? encodingOf(bytes);
  const decoded = chosen === "utf-8" ? bytes.toString() : iconv.decode(bytes, chosen);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: DOS ends a file with Ctrl-Z, and some tools pad with zeros.
  const text = (decoded.slice(0, -1024) + decoded.slice(-1024).replace(/[\x1a\0]+\s*$/, "")).replace(/^\uFEFF+/, "");
  // Western words have their accents one or two at a time; other scripts come out as runs of them, or as signs.
  const odd =
    chosen === "windows-1252" && !encoding
      ? /[^\s,;"]{0,20}([\u0080-\uFFFF]{3}|\p{L}[^\p{L}\p{ASCII}’–°²³\s]\p{L})/u
      : /\uFFFD/;
  const [word] = (isUtf8(bytes) ? undefined : odd.exec(text)) ?? [];
  return {
    text,
    doubt: word && `it is not clean Unicode, and read as ${chosen} it has text such as "${word}". Save it as UTF-8`,
  };
}

/** The same name however it was typed: composed accents, and single plain spaces. */
export const plainName = (text: string): string =>
  text
    .normalize("NFC")
    .replace(/[\u200B\uFEFF\0]/g, "")
    .replace(/\s+/g, " ")
    .trim();

/** Names and text attributes should be UTF-8. Older files hold Latin-1, and C programs leave zeros at the end. */
export const decodeName = (bytes: Buffer): string =>
  bytes.toString(isUtf8(bytes) ? "utf8" : "latin1").replaceAll("\0", "");
