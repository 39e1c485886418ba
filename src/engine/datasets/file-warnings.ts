import type { GridDescription } from "../../cf/grid.ts";
import type { Notice } from "../../errors.ts";
import { displayName } from "../../sources/address.ts";
import type { Examined } from "./examine-file.ts";

/** What may be wrong with how the files were understood, said once for each kind. */
export function doubtsAbout(examined: Examined[], grids: GridDescription[], earlier: Notice[] = []): Notice[] {
  const isNominal = ({ file, nominal }: Examined): boolean =>
    file.holdings.some(({ storedName, grid = -1 }) => nominal?.includes(storedName) && grids[grid]?.kind === "regular");
  const isUndated = ({ file, coverage }: Examined): boolean => !!coverage && file.holdings.every(({ steps }) => !steps);
  const doubts: [code: string, test: (one: Examined) => boolean, message: string][] = [
    [
      "POSITIONS_NOMINAL",
      isNominal,
      "has only MOM's nominal axes, which are off wherever the grid is curved. Give its static file, with geolon and geolat, as a source too (--mesh).",
    ],
    [
      "TIME_IGNORED",
      isUndated,
      "states a time coverage but has no time axis, so its values repeat over every period. Date it by its name, as in --pattern '{*}{yyyy}{mm}{dd}{*}'.",
    ],
  ];
  // A refresh that had no file to open has learnt nothing new.
  if (examined.every(({ about, table }) => !about && !table))
    return earlier.filter((notice) => doubts.some(([code]) => code === notice.code));
  return doubts.flatMap(([code, test, message]) =>
    examined
      .filter(test)
      .slice(0, 1)
      .map(({ file }) => ({ code, message: `${displayName(file.location)} ${message}` })),
  );
}
