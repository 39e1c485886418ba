import { badInput, nearestNames, quote, shortList, withLocation } from "../../errors.ts";
import { foldCaseAndAccents, normalizeName } from "../text.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const IN_BRACKETS = /\s*[([]([^)\]]*)[)\]]/g;

/** Returns a column's title without anything in brackets: "Temperature (°C)" gives "Temperature". */
export const columnName = ({ title }: Column): string => title.replace(IN_BRACKETS, "").trim() || title;

/** Returns a column's units from the row of units, or else from the first brackets in its title. */
export const columnUnits = ({ title, units }: Column): string | undefined =>
  units ?? ([...title.matchAll(IN_BRACKETS)][0]?.[1].trim() || undefined);

/** Reduces a name to lower-case letters and digits without accents, for matching: "Année_2" gives "annee2". */
export const looseName = (name: string): string => foldCaseAndAccents(name).replace(/[^\p{L}\d]/gu, "");

/** Splits a title such as Lon_M or decimalLatitude into lower-case words. */
export const wordsOf = (title: string): string[] =>
  title
    .split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u)
    .map(looseName)
    .filter(Boolean);

/**
 * Finds a column by any of several names, which are tried in order. Write the names as lower-case letters and digits.
 */
export function findColumnByName({ columns }: Table, names: readonly string[]): Column | undefined {
  return names.map((name) => columns.find((column) => looseName(columnName(column)) === name)).find(Boolean);
}

/**
 * Finds the column that the user named, or throws if there is not exactly one. An exact title is preferred to a match
 * that ignores case and punctuation, and that is preferred to a match that also ignores units.
 */
export function requireColumn({ columns }: Table, title: string): Column {
  const tests: ((column: Column) => boolean)[] = [
    (column) => column.title === normalizeName(title),
    (column) => looseName(column.title) === looseName(title),
    (column) => looseName(columnName(column)) === looseName(title),
  ];
  const matches = tests.map((test) => columns.filter(test)).find(({ length }) => length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  if (matches.length > 1)
    throw badInput(`${matches.length} of its columns are called ${quote(title)}. Rename all but one.`);
  const titles = columns.map((column) => column.title).filter(Boolean);
  throw badInput(
    `it has no column ${quote(title)}. The nearest is ${quote(nearestNames(title, titles)[0] ?? "")}; it has ${shortList(titles, 30)}.`,
  );
}

export const cellsOf = ({ rows }: Table, { index }: Column): string[] => rows.map(({ cells }) => cells[index]);

/** Converts one cell with `read`. If that fails, the error names the cell's line and column. */
export function readCell<Value>(row: Row, column: Column, read: (cell: string, column: Column) => Value): Value {
  try {
    return read(row.cells[column.index], column);
  } catch (error) {
    throw withLocation(`line ${row.line}, column ${quote(column.title)}`, error, row.line);
  }
}
