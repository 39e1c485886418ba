import type { FetchResult } from "../engine/fetch.ts";
import { type Statistic, statisticOf } from "../engine/series.ts";
import { variableId } from "../engine/variable.ts";

export type Cell = string | number | null;

export type TableShape = "WIDE" | "LONG";

/** A flat table whose rows are made as they are asked for, so that a long one is never whole in memory. */
export interface FlatTable {
  columns: string[];
  rows(): Iterable<Cell[]>;
}

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Variables that share a name get their dataset's as a prefix. */
export function columnNames(variables: FetchResult["variables"]): string[] {
  const infos = variables.map(({ info }) => info);
  return infos.map((info) =>
    infos.some((other) => other.name === info.name && variableId(other) !== variableId(info))
      ? `${info.dataset}_${info.name}`
      : info.name,
  );
}

/** Wide has a row for each region and period; long has one for each variable too. */
export function resultTable(
  { periods, variables, series }: FetchResult,
  shape: TableShape,
  statistics: Statistic[],
): FlatTable {
  const names = columnNames(variables);
  const measures = statistics.map(snakeCase);
  const keys = ["region", "period", "year", "month"];
  return {
    columns:
      shape === "WIDE"
        ? [...keys, ...names.flatMap((name) => measures.map((measure) => `${name}_${measure}`))]
        : [...keys, "variable", "units", ...measures],
    *rows() {
      for (let first = 0; first < series.length; first += names.length) {
        const ofRegion = series.slice(first, first + names.length);
        const values = ofRegion.map((one) => statistics.map((statistic) => statisticOf(one, statistic)));
        for (const [p, { label, year = null, month = null }] of periods.entries()) {
          const row: Cell[] = [ofRegion[0].region.name, label, year, month];
          if (shape === "WIDE") {
            for (const ofVariable of values) for (const column of ofVariable) row.push(column[p]);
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
