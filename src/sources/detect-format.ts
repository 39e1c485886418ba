import { badInput } from "../errors.ts";
import type { FileFormat } from "./descriptor.ts";
import { findFileFormat, formatsWithEnding } from "./lookup.ts";

/** Files that are often mistaken for readable data. A format in the registry takes precedence over this list. */
const UNREADABLE: { magic: RegExp; message: string }[] = [
  { magic: /^GRIB/, message: "it is GRIB, which is not read. Convert it with: cdo -f nc copy in.grb out.nc" },
  { magic: /^\cN\cC\cS\cA/, message: "it is HDF4, which is not read. Convert it with gdal_translate or h4tonccf." },
  { magic: /^\xD0\xCF/, message: "it is an old Excel workbook. Save it as xlsx or CSV." },
  {
    magic: /^(\xEF\xBB\xBF)?\s*<(!doctype|html|head|body)/i,
    message: "it is a web page, not data: perhaps a login or error page saved by a failed download. Download it again.",
  },
  { magic: /^version https:\/\/git-lfs/, message: "it is a Git LFS pointer, not the data. Run: git lfs pull" },
];

const GZIP_FIRST_BYTE = 0x1f;

/**
 * Finds a file's format from its first bytes, since file names are often wrong. Returns undefined for a file that
 * may be a table or hold regions. Throws for a file that cannot be read, or that is not what its ending promises.
 */
export function detectFormat(start: Buffer, path: string): FileFormat | undefined {
  if (start.length === 0) throw badInput("it is empty. Download or save it again.");
  const format = findFileFormat(start);
  if (format) return format;
  const text = start.toString("latin1");
  const unreadable = UNREADABLE.find(({ magic }) => magic.test(text));
  if (unreadable) throw badInput(unreadable.message);
  const promised = formatsWithEnding(path.replace(/\.gz$/i, "")).filter(({ file }) => file);
  if (promised.length === 0) return undefined;
  const names = promised.map(({ name }) => name).join(" or ");
  const cure = start[0] === GZIP_FIRST_BYTE ? "Unpack it with gunzip." : "Download it again.";
  throw badInput(`it is named like ${names}, but does not begin as ${names} does. ${cure}`);
}
