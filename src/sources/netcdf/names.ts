import { isUtf8 } from "node:buffer";

/** Names and text attributes should be UTF-8. Older files hold Latin-1, and C programs leave zeros at the end. */
export const decodeName = (bytes: Buffer): string =>
  bytes.toString(isUtf8(bytes) ? "utf8" : "latin1").replaceAll("\0", "");
