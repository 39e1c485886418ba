import type { FetchResult } from "../engine/statistics/fetch.ts";
import { classesOf, classShareOf, valuesOf } from "../engine/statistics/series.ts";
import type { Series, Statistic, StatisticDefinition, Values } from "../engine/statistics/statistic.ts";
import { type VariableInfo, variableId } from "../engine/variables/variable.ts";
import { badInput } from "../errors.ts";

export type Cell = string | number | null;

export type TableShape = "WIDE" | "LONG";

/** A flat table whose rows are made as they are asked for, so that a long one is never whole in memory. */
export interface FlatTable {
  /** For a table that came from the caller. Its first `ownColumns` go back as they came. */
  spelling?: { separator: string; hasDecimalComma: boolean; ownColumns: number };
  columns: string[];
  rows(): Iterable<Cell[]>;
}

interface Column {
  name: string;
  definition: StatisticDefinition;
  of(series: Series): Values;
}

/** Variables that share a name get their dataset's as a prefix. */
export const columnNames = (infos: VariableInfo[]): string[] =>
  infos.map((info) =>
    infos.some((other) => other.name === info.name && variableId(other) !== variableId(info))
      ? `${info.dataset}_${info.name}`
      : info.name,
  );

/** Returns a column for each statistic, except that classes get a column for each class that any of the series holds. */
export const columnsOf = (statistics: Statistic[], series: Series[]): Column[] =>
  statistics.flatMap((statistic): Column[] => {
    const { definition, column } = statistic;
    if (definition.computation.from !== "classes")
      return [{ name: column, definition, of: (one) => valuesOf(one, statistic) }];
    return [...new Set(series.flatMap(classesOf))]
      .sort((a, b) => a - b)
      .map((value) => ({ name: `class_${value}`, definition, of: (one) => classShareOf(one, value) }));
  });

/** The columns that say which region and period a row is about. */
export const KEY_COLUMNS = ["region", "period", "year", "month"];

/** Wide has a row for each region and period; long has one for each variable too. */
function resultTable(
  { periods, variables, series }: FetchResult,
  shape: TableShape,
  statistics: Statistic[],
): FlatTable {
  const names = columnNames(variables.map(({ info }) => info));
  const columns = names.map((_, v) =>
    columnsOf(statistics, shape === "WIDE" ? series.filter((_, i) => i % names.length === v) : series),
  );
  return {
    columns:
      shape === "WIDE"
        ? [...KEY_COLUMNS, ...names.flatMap((name, v) => columns[v].map((column) => `${name}_${column.name}`))]
        : [...KEY_COLUMNS, "variable", "units", ...columns[0].map(({ name }) => name)],
    *rows() {
      for (let first = 0; first < series.length; first += names.length) {
        const ofRegion = series.slice(first, first + names.length);
        const values = ofRegion.map((one, v) => columns[v].map((column) => column.of(one)));
        const flat = values.flat();
        for (let p = 0; p < periods.length; p++) {
          const { label, year = null, month = null } = periods[p];
          // Made at its full length, since growing a million rows is slow.
          const row = new Array<Cell>(KEY_COLUMNS.length + (shape === "WIDE" ? flat.length : 0));
          row[0] = ofRegion[0].region.name;
          row[1] = label;
          row[2] = year;
          row[3] = month;
          if (shape === "WIDE") {
            for (let i = 0; i < flat.length; i++) row[KEY_COLUMNS.length + i] = flat[i][p];
            yield row;
          } else {
            for (const [v, { variable }] of ofRegion.entries())
              yield [...row, names[v], variable.units ?? null, ...values[v].map((column) => column[p])];
          }
        }
      }
    },
  };
}

/** Returns the table of a fetch. The first result gives the main rows, and any others the rows of totals. */
export function fetchTable(results: FetchResult[], shape: TableShape, statistics: Statistic[]): FlatTable {
  const tables = results.map((result) => resultTable(result, shape, statistics));
  const [{ columns }] = tables;
  if (tables.length === 1) return tables[0];
  if (tables.some((table) => table.columns.join() !== columns.join()))
    throw badInput("The totals hold other classes than the rows do. Ask for them apart, with a union or the step ALL.");
  return {
    columns,
    *rows() {
      for (const table of tables) yield* table.rows();
    },
  };
}
