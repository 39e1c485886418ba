const ARRAY_FILE = /\.(nc[34]?|cdf|netcdf|h5|he5|hdf5|tiff?|zarr)$|(^|[/\\])wrfout_d\d\d_[\d_:-]+$/i;
const TABLE_FILE = /\.(csv|tsv|xlsx)(\.gz)?$/i;

/** What a catalog may offer over OPeNDAP, though it holds no arrays that a server could read. */
export const NOT_FOR_OPENDAP =
  /\.(csv|tsv|txt|md|pdf|html?|xml|(geo)?json|png|jpe?g|gif|tiff?|md5|sha\d*|log|zip|shp|shx|dbf|prj|cpg|gpkg|xlsx?)(\.gz)?$/i;

/** The data among the files of a folder or catalog. Tables beside arrays are inventories and notes. */
export function dataAmong<File>(
  files: File[],
  pathOf: (file: File) => string,
  isServed: (file: File) => boolean = () => false,
): File[] {
  const arrays = files.filter((file) => isServed(file) || ARRAY_FILE.test(pathOf(file)));
  return arrays.length > 0 ? arrays : files.filter((file) => TABLE_FILE.test(pathOf(file)));
}
