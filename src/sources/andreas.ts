import { groupBy } from "../arrays.ts";
import { pathOf } from "./address.ts";
import type { ListedFile } from "./listing.ts";

const DATED = /\/\d{4}\/\d{4}\/[^/]+__(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d)_([^_/]+)_([^_/]+)_([^/]+)_([^_/]+)\.tiff?$/;
const STATIC = /\/static\/([^/]+)\.tiff?$/;
const DATE_LENGTHS: Record<string, number> = { day: 10, month: 7, year: 4 };

/**
 * The files of an archive in the layout of the R package andreas; undefined for any other. They are known by
 * their names, since the archive's own list can lag. Each name and depth is a variable, as in thetao_sur.
 */
export function andreasFiles(files: ListedFile[]): ListedFile[] | undefined {
  const dated = files.flatMap((file) => {
    const [, day, hour, minute, second, depth, period, name, treatment] = DATED.exec(pathOf(file.location)) ?? [];
    const date = `${day}T${hour}:${minute}:${second}`.slice(0, DATE_LENGTHS[period]);
    return day
      ? [{ ...file, date, coversDate: period in DATE_LENGTHS, variable: `${name}_${depth}`, period, treatment }]
      : [];
  });
  if (dated.length === 0 || files.length === 1) return undefined;
  const named = [...groupBy(dated, ({ variable }) => variable).values()].flatMap((alike) => {
    // Monthly means and other treatments of one name are variables of their own.
    const hasPeriods = new Set(alike.map(({ period }) => period)).size > 1;
    return alike.map(({ period, treatment, ...file }) => ({
      ...file,
      variable: [file.variable, hasPeriods && period !== "day" && period, treatment !== "raw" && treatment]
        .filter(Boolean)
        .join("_"),
    }));
  });
  return [
    ...named,
    ...files.flatMap(
      (file) =>
        STATIC.exec(pathOf(file.location))
          ?.slice(1)
          .map((variable) => ({ ...file, variable })) ?? [],
    ),
  ];
}
