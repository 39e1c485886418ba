import { DESCRIPTORS, formatsWithEnding } from "./lookup.ts";

function isNamedLike(kind: "arrays" | "table", path: string): boolean {
  const formats = [...formatsWithEnding(path), ...DESCRIPTORS.filter(({ pathPattern }) => pathPattern?.test(path))];
  return formats.some(({ isTable }) => (isTable ? "table" : "arrays") === kind);
}

/**
 * Picks the data files of a folder or catalog by their names. Tables are picked only if there are no arrays,
 * since a table beside arrays is an inventory or a note. `isKnownArrays` picks a file whatever its name.
 */
export function selectDataFiles<File>(
  files: File[],
  pathOf: (file: File) => string,
  isKnownArrays: (file: File) => boolean = () => false,
): File[] {
  const arrays = files.filter((file) => isKnownArrays(file) || isNamedLike("arrays", pathOf(file)));
  return arrays.length > 0 ? arrays : files.filter((file) => isNamedLike("table", pathOf(file)));
}
