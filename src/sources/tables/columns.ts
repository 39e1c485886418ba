import { badInput, nearestNames, quote, shortList, withLocation } from "../../errors.ts";
import { plainName } from "../text.ts";
import { withoutAccents } from "./date-words.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const BRACKETS = /\s*[([]([^)\]]*)[)\]]/g;

/** A title without its units, as in "Temperature (°C)". */
export const columnName = ({ title }: Column): string => title.replace(BRACKETS, "").trim() || title;

export const columnUnits = ({ title, units }: Column): string | undefined =>
  units ?? ([...title.matchAll(BRACKETS)][0]?.[1].trim() || undefined);

/** A name without letter case, accents or punctuation. */
export const loosely = (name: string): string => withoutAccents(name).replace(/[^\p{L}\d]/gu, "");

/** The words of a title such as Lon_M or decimalLatitude, in lower case. */
export const wordsOf = (title: string): string[] =>
  title
    .split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u)
    .map(loosely)
    .filter(Boolean);

/** The first column with one of the names, which are tried in order. */
export function columnCalled({ columns }: Table, names: readonly string[]): Column | undefined {
  return names.map((name) => columns.find((column) => loosely(columnName(column)) === name)).find(Boolean);
}

/** The column that the caller named. */
export function requireColumn({ columns }: Table, title: string): Column {
  const tests: ((column: Column) => boolean)[] = [
    (column) => column.title === plainName(title),
    (column) => loosely(column.title) === loosely(title),
    (column) => loosely(columnName(column)) === loosely(title),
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

/** Reads one cell, so that any fault names its line and column. */
export function atCell<Value>(row: Row, column: Column, read: (cell: string, column: Column) => Value): Value {
  try {
    return read(row.cells[column.index], column);
  } catch (error) {
    throw withLocation(`line ${row.line}, column ${quote(column.title)}`, error, row.line);
  }
}
