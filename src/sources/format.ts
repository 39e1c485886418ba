import { badInput } from "../errors.ts";

export type Format = "netcdf" | "hdf5" | "tiff" | "other";

const UNREAD: [RegExp, string][] = [
  [/^GRIB/, "it is GRIB, which is not read. Convert it with: cdo -f nc copy in.grb out.nc"],
  [/^\cN\cC\cS\cA/, "it is HDF4, which is not read. Convert it with gdal_translate or h4tonccf."],
  [/^\xD0\xCF/, "it is an old Excel workbook. Save it as xlsx or CSV."],
  [
    /^(\xEF\xBB\xBF)?\s*<(!doctype|html|head|body)/i,
    "it is a web page, not data: perhaps a login or error page saved by a failed download. Download it again.",
  ],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, not the data. Run: git lfs pull"],
];

/** Decides by a file's first bytes, since names lie. The name only sharpens the message. */
export function formatOf(start: Buffer, name: string): Format {
  if (start.length === 0) throw badInput("it is empty. Download or save it again.");
  const magic = start.toString("latin1");
  if (magic.startsWith("CDF") && start[3] < 32) return "netcdf";
  // HDF5 may come after a block of the user's own.
  if ([0, 512].some((at) => magic.startsWith("\x89HDF\r\n", at))) return "hdf5";
  if (/^(II[*+]\0|MM\0[*+])/.test(magic)) return "tiff";
  const unread = UNREAD.find(([pattern]) => pattern.test(magic));
  if (unread) throw badInput(unread[1]);
  if (/\.(nc[34]?|cdf|netcdf|h5|tiff?)(\.gz)?$/i.test(name)) {
    const cure = start[0] === 0x1f ? "Unpack it with gunzip." : "Download it again.";
    throw badInput(`it is named like NetCDF or GeoTIFF, but does not begin as NetCDF, HDF5 or TIFF does. ${cure}`);
  }
  return "other";
}
