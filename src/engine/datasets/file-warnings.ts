import type { GridDescription } from "../../cf/grid.ts";
import type { Notice } from "../../errors.ts";
import { displayName } from "../../sources/address.ts";
import type { FileReport } from "./examine-file.ts";

/** A sign that a file may have been misunderstood, with the warning to give for it. */
interface FileCheck {
  code: string;
  appliesTo(report: FileReport, grids: GridDescription[]): boolean;
  /** The rest of a sentence that begins with the file's name. */
  message: string;
}

const FILE_CHECKS: FileCheck[] = [
  {
    // The ocean model MOM writes one-dimensional axes that only approximate its curved grid. The true longitude and
    // latitude of each cell are in a separate file, which MOM calls the static file.
    code: "POSITIONS_NOMINAL",
    appliesTo: ({ file, needingStaticFile }, grids) =>
      file.holdings.some(
        ({ storedName, grid }) =>
          needingStaticFile?.includes(storedName) && grid !== undefined && grids[grid]?.kind === "regular",
      ),
    message:
      "has only MOM's nominal axes, which are off wherever the grid is curved. Give its static file, with geolon and geolat, as a source too (--mesh).",
  },
  {
    code: "TIME_IGNORED",
    appliesTo: ({ file, timeCoverage }) => !!timeCoverage && file.holdings.every(({ steps }) => !steps),
    message:
      "states a time coverage but has no time axis, so its values repeat over every period. Date it by its name, as in --pattern '{*}{yyyy}{mm}{dd}{*}'.",
  },
];

/** Returns a warning for each way in which the files may have been misunderstood, naming the first file affected. */
export function fileWarnings(
  reports: FileReport[],
  grids: GridDescription[],
  earlierProblems: Notice[] = [],
): Notice[] {
  // A refresh that opened no file has learnt nothing new, so the earlier warnings stand.
  const wasAnyFileOpened = reports.some(({ about, table }) => about || table);
  if (!wasAnyFileOpened)
    return earlierProblems.filter((problem) => FILE_CHECKS.some(({ code }) => code === problem.code));
  return FILE_CHECKS.flatMap(({ code, appliesTo, message }) => {
    const affected = reports.find((report) => appliesTo(report, grids));
    return affected ? [{ code, message: `${displayName(affected.file.location)} ${message}` }] : [];
  });
}
