import { readFileSync } from "node:fs";
import { packagePath } from "../../src/package-root.ts";

/** Reads the twelve monthly values of a year directly from the demo's Niño file. */
export const ninoIn = (year: number): number[] =>
  readFileSync(packagePath("demo", "data", "nino.csv"), "utf8")
    .split("\n")
    .filter((line) => line.startsWith(`${year},`))
    .map((line) => Number(line.split(",")[2]));
