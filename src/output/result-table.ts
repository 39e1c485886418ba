import type { FetchResult } from "../engine/statistics/fetch.ts";
import { type Measure, measureName } from "../engine/statistics/measures.ts";
import { classesOf, classShareOf, measureOf, type Series, type Values } from "../engine/statistics/series.ts";
import { type VariableInfo, variableId } from "../engine/variables/variable.ts";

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
  of(series: Series): Values;
}

/** Variables that share a name get their dataset's as a prefix. */
export const columnNames = (infos: VariableInfo[]): string[] =>
  infos.map((info) =>
    infos.some((other) => other.name === info.name && variableId(other) !== variableId(info))
      ? `${info.dataset}_${info.name}`
      : info.name,
  );

/** Classes have a column for each that any of the series holds. */
export const columnsOf = (measures: Measure[], series: Series[]): Column[] =>
  measures.flatMap((measure): Column[] => {
    if (measure.kind !== "classes") return [{ name: measureName(measure), of: (one) => measureOf(one, measure) }];
    return [...new Set(series.flatMap(classesOf))]
      .sort((a, b) => a - b)
      .map((value) => ({ name: `class_${value}`, of: (one) => classShareOf(one, value) }));
  });

/** Wide has a row for each region and period; long has one for each variable too. */
export function resultTable(
  { periods, variables, series }: FetchResult,
  shape: TableShape,
  measures: Measure[],
): FlatTable {
  const names = columnNames(variables.map(({ info }) => info));
  const columns = names.map((_, v) =>
    columnsOf(measures, shape === "WIDE" ? series.filter((_, i) => i % names.length === v) : series),
  );
  const keys = ["region", "period", "year", "month"];
  return {
    columns:
      shape === "WIDE"
        ? [...keys, ...names.flatMap((name, v) => columns[v].map((column) => `${name}_${column.name}`))]
        : [...keys, "variable", "units", ...columns[0].map(({ name }) => name)],
    *rows() {
      for (let first = 0; first < series.length; first += names.length) {
        const ofRegion = series.slice(first, first + names.length);
        const values = ofRegion.map((one, v) => columns[v].map((column) => column.of(one)));
        const flat = values.flat();
        for (let p = 0; p < periods.length; p++) {
          const { label, year = null, month = null } = periods[p];
          // Made at its full length, since growing a million rows is slow.
          const row = new Array<Cell>(keys.length + (shape === "WIDE" ? flat.length : 0));
          row[0] = ofRegion[0].region.name;
          row[1] = label;
          row[2] = year;
          row[3] = month;
          if (shape === "WIDE") {
            for (let i = 0; i < flat.length; i++) row[keys.length + i] = flat[i][p];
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
