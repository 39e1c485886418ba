import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from src/ in tests and from dist/src/ once built.
const above = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(above, "package.json")) ? above : dirname(above);

/** A file that ships with the package. */
export const packagePath = (...parts: string[]): string => join(root, ...parts);

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
