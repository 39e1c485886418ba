import { badInput, type Notice, quote, shortList } from "../../errors.ts";
import { atCell, cellsOf, columnName, columnUnits, loosely, requireColumn } from "./columns.ts";
import { type DecimalMark, isMissingMark, isNumberLike, likelyFills, provenMark, readNumber } from "./numbers.ts";
import type { Column, Table } from "./table.ts";

/** A variable as the caller describes it. */
export interface TableVariable {
  name: string;
  column?: string;
  missingFractionColumn?: string;
  units?: string;
}

export interface ValueColumns {
  name: string;
  units?: string;
  /** Several where there is a column for each month or year. */
  columns: Column[];
  fraction?: Column;
}

export interface NumberOptions {
  missingValues?: string[];
  decimalMark?: DecimalMark;
}

const IDENTIFIER = /^(|id|fid|objectid|row|unnamed: ?\d+|\.\.\.\d+|.*[_ .]id)$/i;
export const FRACTION = /^fraction[_ .]na[_ .](.+)$|^(.+)[_ .]missing[_ .]?fraction$/i;

/** PACea pairs Mean_Rel_Abund_Cod with Fraction_NA_Cod; our own tables pair sst_mean with sst_missing_fraction. */
function fractionFor(column: Column, fractions: Column[]): Column | undefined {
  const words = (text: string): string => `_${text.toLowerCase().replace(/[ .]/g, "_")}`;
  const name = words(columnName(column));
  const subjectOf = (fraction: Column): string => words(FRACTION.exec(columnName(fraction))?.slice(1).join("") ?? "");
  return fractions
    .filter((fraction) => name.endsWith(subjectOf(fraction)) || name === `${subjectOf(fraction)}_mean`)
    .sort((a, b) => b.title.length - a.title.length)[0];
}

function holdsNumbers(table: Table, column: Column, marks: string[]): boolean {
  const cells = cellsOf(table, column);
  const present = cells.filter((cell) => !isMissingMark(cell) && !marks.includes(cell));
  // A column with some numbers is taken, so that its other cells raise an error rather than make it vanish.
  return present.length === 0
    ? cells.some(Boolean)
    : present.some((cell) => isNumberLike(cell.replace(/^[<>~$(]\s*|\s*[%)*]$/g, "")));
}

/** `taken` are the columns that hold time and place, and `spread` those that hold a month or year each. */
export function valueColumns(
  table: Table,
  taken: Column[],
  spread: Column[],
  { variables, missingValues = [] }: NumberOptions & { variables?: TableVariable[] },
): ValueColumns[] {
  const free = table.columns.filter((column) => !taken.includes(column) && !IDENTIFIER.test(column.title));
  const fractions = free.filter((column) => FRACTION.test(columnName(column)));
  const numeric = free.filter((column) => !fractions.includes(column) && holdsNumbers(table, column, missingValues));
  const describe = (column: Column): ValueColumns => {
    const isShared = numeric.some((other) => other !== column && columnName(other) === columnName(column));
    const name = (isShared ? column.title : columnName(column)).replaceAll("/", "_");
    return { name, units: columnUnits(column), columns: [column], fraction: fractionFor(column, fractions) };
  };
  const found = spread.length > 0 ? [{ name: "value", columns: spread }] : numeric.map(describe);
  if (!variables?.length) {
    if (found.length > 0) return found;
    throw badInput(
      `it has no column of numbers beside its time and place. It has ${shortList(table.columns.map(({ title }) => title))}.`,
    );
  }
  return variables.map(({ name, column, missingFractionColumn, units }) => {
    if (column && spread.length > 0)
      throw badInput(`it has a column for each month or year, so leave out the column for ${quote(name)}.`);
    const implied =
      found.length === 1 && variables.length === 1
        ? found[0]
        : found.find((other) => loosely(other.name) === loosely(name));
    const chosen: ValueColumns | undefined = column ? describe(requireColumn(table, column)) : implied;
    if (!chosen)
      throw badInput(
        `say which column holds ${quote(name)}. It has ${shortList(
          found.map((other) => other.name),
          30,
        )}.`,
      );
    const fraction = missingFractionColumn ? requireColumn(table, missingFractionColumn) : chosen.fraction;
    return { name, units: units ?? chosen.units, columns: chosen.columns, fraction };
  });
}

/** Numbers the columns that share a title, as ANOM does after each Niño region, lest they be joined as one variable. */
export function withDistinctNames(variables: ValueColumns[], problems: Notice[]): ValueColumns[] {
  const names = new Set<string>();
  return variables.map((variable) => {
    let name = variable.name;
    for (let n = 2; names.has(name); n++) name = `${variable.name}_${n}`;
    names.add(name);
    const message = `several columns are called ${quote(variable.name)}, so that of column ${variable.columns[0].index + 1} is named ${name}`;
    if (name !== variable.name) problems.push({ code: "COLUMN_RENAMED", message });
    return { ...variable, name };
  });
}

/** Reads columns of numbers, with NaN for what is missing. */
export function numberReader(
  table: Table,
  { missingValues, decimalMark }: NumberOptions,
): (column: Column) => Float64Array {
  const marks = new Set(missingValues?.map((mark) => mark.trim().toLowerCase()));
  const fills = new Set([...marks].filter(isNumberLike).map((mark) => readNumber(mark, ".")));
  const inTable = provenMark(table.rows.slice(0, 2000).flatMap(({ cells }) => cells));
  return (column) => {
    const cells = cellsOf(table, column);
    // Spreadsheets separate by semicolons because the comma is their decimal mark.
    const bySeparator = table.separator === ";" && cells.some((cell) => cell.includes(",")) ? "," : undefined;
    const mark = decimalMark ?? provenMark(cells) ?? inTable ?? bySeparator;
    const read = (cell: string): number => (marks.has(cell.toLowerCase()) ? Number.NaN : readNumber(cell, mark));
    return Float64Array.from(table.rows, (row) => atCell(row, column, read)).map((value) =>
      fills.has(value) ? Number.NaN : value,
    );
  };
}

/** Blanks numbers such as -999 that no one declared, and says so. */
export function blankEvidentFills(name: string, columns: Float64Array[]): Notice[] {
  const { evident, suspected } = likelyFills(columns.flatMap((values) => [...new Set(values)]));
  for (const values of columns) values.set(values.map((value) => (evident.includes(value) ? Number.NaN : value)));
  const assumed = `in ${name}, ${evident.join(" and ")} is taken to mean "missing". If it is a value, list the true marks in missingValues (--missing-values NA)`;
  const counted = `in ${name}, ${suspected.join(" and ")} lies far from the rest, and counts as a value. If it means "missing", give it in missingValues (--missing-values=${[...evident, ...suspected]})`;
  return [
    ...(evident.length > 0 ? [{ code: "FILL_ASSUMED", message: assumed }] : []),
    ...(suspected.length > 0 ? [{ code: "SUSPECTED_FILL", message: counted }] : []),
  ];
}
