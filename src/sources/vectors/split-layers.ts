// Large downloads, such as Protected Planet's, split one layer over archives named NAME_0.zip, NAME_1.zip and so on.

import { groupBy } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import type { VectorLayer } from "./features.ts";

const PART_NUMBER = /(?<=[_-]|part)\d{1,3}(?=\.zip\/)/i;

/**
 * Groups the paths in an archive into layers, each with its parts. Files are parts of one layer if their paths differ
 * only in the number of an inner archive, and the numbers count from 0, or from "part1". Years and versions do not.
 */
export function groupParts(paths: string[]): string[][] {
  const withoutNumber = (path: string): string => {
    const number = PART_NUMBER.exec(path)?.[0];
    // The number may be repeated in the names of the folder and the file inside the archive.
    return number === undefined ? path : path.replace(new RegExp(`([_-]|part)${number}(?=[./_-])`, "gi"), "$1");
  };
  return [...groupBy(paths, withoutNumber).values()].flatMap((group) => {
    const numbers = group.map((path) => Number(PART_NUMBER.exec(path)?.[0])).sort((a, b) => a - b);
    const first = numbers[0] === 1 && /part0*1\.zip\//i.test(group.join()) ? 1 : 0;
    return numbers.every((number, i) => number === first + i) ? [group] : group.map((path) => [path]);
  });
}

export function joinParts(parts: VectorLayer[]): VectorLayer {
  if (new Set(parts.map(({ crs }) => crs)).size > 1)
    throw badInput("its parts have different coordinate systems. Unpack it, and use one part at a time.");
  return {
    features: parts.flatMap(({ features }) => features),
    crs: parts[0].crs,
    encodingWarning: parts.find(({ encodingWarning }) => encodingWarning)?.encodingWarning,
  };
}
