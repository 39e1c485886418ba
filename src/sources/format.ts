import { badInput } from "../errors.ts";

export type Format = "netcdf" | "text";

const UNREAD: [RegExp, string][] = [
  [/^\x89HDF\r\n/, "it is NetCDF-4 or HDF5, which is not read yet. Convert it with: nccopy -k cdf5 in.nc out.nc"],
  [
    /^(II[*+]|MM.[*+])/s,
    "it is a TIFF, which is not read yet. Convert it with: gdal_translate -of netCDF in.tif out.nc",
  ],
  [/^GRIB/, "it is GRIB, which is not read. Convert it with: cdo -f nc copy in.grb out.nc"],
  [/^PK..[^\n ]/s, "it is a zip archive or a workbook. Unpack it, or save the sheet as CSV."],
  [/^\xD0\xCF/, "it is an old Excel workbook. Save the sheet as CSV."],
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
  const unread = UNREAD.find(([pattern]) => pattern.test(magic));
  if (unread) throw badInput(unread[1]);
  if (/\.(nc[34]?|cdf|netcdf)(\.gz)?$/i.test(name)) {
    const cure = start[0] === 0x1f ? "Unpack it with gunzip." : "Download it again.";
    throw badInput(`it is named like NetCDF but does not begin as NetCDF does. ${cure}`);
  }
  return "text";
}
