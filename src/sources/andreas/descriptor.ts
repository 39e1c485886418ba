import { groupBy } from "../../arrays.ts";
import type { Descriptor, ListedFile } from "../descriptor.ts";

const DATED_FILE =
  /\/\d{4}\/\d{4}\/[^/]+__(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d)_([^_/]+)_([^_/]+)_([^/]+)_([^_/]+)\.tiff?$/;
const STATIC_FILE = /\/static\/([^/]+)\.tiff?$/;
/** The number of characters of an ISO 8601 date that name a day, a month or a year. */
const DATE_LENGTHS: Record<string, number> = { day: 10, month: 7, year: 4 };

interface DatedFile extends ListedFile {
  variable: string;
  period: string;
  treatment: string;
}

function parseDatedFile(file: ListedFile, path: string): DatedFile | undefined {
  const [, day, hour, minute, second, depth, period, name, treatment] = DATED_FILE.exec(path) ?? [];
  if (!day) return undefined;
  const date = `${day}T${hour}:${minute}:${second}`.slice(0, DATE_LENGTHS[period]);
  return { ...file, date, coversDate: period in DATE_LENGTHS, variable: `${name}_${depth}`, period, treatment };
}

/** Given the files of one name and depth, makes separate variables of monthly means and other treatments. */
function separateTreatments(files: DatedFile[]): ListedFile[] {
  const hasSeveralPeriods = new Set(files.map(({ period }) => period)).size > 1;
  return files.map(({ period, treatment, ...file }) => {
    let { variable } = file;
    if (hasSeveralPeriods && period !== "day") variable += `_${period}`;
    if (treatment !== "raw") variable += `_${treatment}`;
    return { ...file, variable };
  });
}

/**
 * Archives of GeoTIFFs in the layout of the R package andreas. They are recognised by their file names, since an
 * archive's own list of files can be out of date. Each name and depth is a variable, as in thetao_sur.
 */
export const andreas: Descriptor = {
  name: "andreas",
  selectFiles(files, pathOf) {
    const datedFiles = files.flatMap((file) => parseDatedFile(file, pathOf(file.location)) ?? []);
    if (datedFiles.length === 0 || files.length === 1) return undefined;
    const staticFiles = files.flatMap((file) => {
      const [, variable] = STATIC_FILE.exec(pathOf(file.location)) ?? [];
      return variable ? [{ ...file, variable }] : [];
    });
    const byVariable = groupBy(datedFiles, ({ variable }) => variable);
    return [...[...byVariable.values()].flatMap(separateTreatments), ...staticFiles];
  },
};
