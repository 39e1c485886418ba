import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from src/ in tests and from dist/src/ once built.
const parentFolder = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(parentFolder, "package.json")) ? parentFolder : dirname(parentFolder);

/** Returns the absolute path of a file that ships with the package, given its path from the package's root. */
export const packagePath = (...parts: string[]): string => join(root, ...parts);

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
