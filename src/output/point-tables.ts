import { range } from "../arrays.ts";
import type { Comparison } from "../engine/points/compare.ts";
import type { Match } from "../engine/points/match.ts";
import type { SampleResult } from "../engine/points/sample.ts";
import type { SampleColumn } from "../engine/points/sample-column.ts";
import { DETAILS, orNull } from "../engine/points/sample-details.ts";
import type { Scores } from "../engine/points/scores.ts";
import type { SiteSeries } from "../engine/points/site-series.ts";
import { snakeCase } from "../letter-case.ts";
import { STANDARD } from "../units/calendar.ts";
import { formatInstant } from "../units/time-text.ts";
import { type Cell, columnNames, type FlatTable, type TableShape } from "./result-table.ts";

export const timeText = (time: number): string | null => (Number.isNaN(time) ? null : formatInstant(STANDARD, time));

interface Added {
  title: string;
  units?: string;
  cellOf(point: number): Cell;
}

function sampled<Column extends SampleColumn>(
  columns: Column[],
  statusesOf: (column: Column) => string[],
  hasDetails: boolean,
): Added[] {
  const names = columnNames(columns.map(({ variable }) => variable.info));
  return columns.flatMap((column, c): Added[] => [
    { title: names[c], units: column.variable.info.units, cellOf: (point) => orNull(column.values[point]) },
    { title: `${names[c]}_status`, cellOf: (point) => statusesOf(column)[point] },
    ...Object.entries(hasDetails ? DETAILS : {}).map(([name, detail]) => ({
      title: `${names[c]}_${snakeCase(name)}`,
      cellOf: (point: number) => (detail as typeof DETAILS.time)(column, point) ?? null,
    })),
  ]);
}

/** A row for each point. */
export function sampleTable(
  { points: { lons, lats, times, depths }, individuals, columns }: SampleResult & { individuals?: string[] },
  hasDetails = false,
): FlatTable {
  const all: Added[] = [
    ...(individuals ? [{ title: "individual", cellOf: (point: number) => individuals[point] }] : []),
    { title: "lon", cellOf: (point) => lons[point] },
    { title: "lat", cellOf: (point) => lats[point] },
    { title: "time", cellOf: (point) => timeText(times[point]) },
    { title: "depth", cellOf: (point) => orNull(depths?.[point] ?? Number.NaN) },
    ...sampled(columns, ({ status }) => status, hasDetails),
  ];
  return {
    columns: withTitles([], all),
    *rows() {
      for (const point of lons.keys()) yield all.map(({ cellOf }) => cellOf(point));
    },
  };
}

/** The input may have a measured sst of its own. */
function withTitles(taken: string[], added: Added[]): string[] {
  const titles = [...taken];
  for (const { title } of added) {
    let free = title;
    for (let n = 2; titles.includes(free); n++) free = `${title}_${n}`;
    titles.push(free);
  }
  return titles;
}

/** The input's rows and columns as they were saved, and then the new columns. */
export function matchTable(
  { rows: { table }, points, origins, decimalMark, columns, bins }: Match,
  hasDetails = false,
): FlatTable {
  const added: Added[] = [
    ...(origins ? [{ title: "frame_time", cellOf: (point: number) => timeText(points.times[point]) }] : []),
    ...bins.map(({ column, labels }) => ({ title: `${column}_bin`, cellOf: (point: number) => labels[point] })),
    ...sampled(columns, ({ outcomes }) => outcomes, hasDetails),
  ];
  const width = table.columns.length;
  return {
    columns: withTitles(
      table.columns.map(({ title, savedTitle }) => savedTitle ?? title),
      added,
    ),
    spelling: {
      separator: table.separator,
      hasDecimalComma: decimalMark === "," && table.separator !== ",",
      ownColumns: width,
    },
    *rows() {
      if (table.unitCells)
        yield [...range(width).map((i) => table.unitCells?.[i] ?? ""), ...added.map(({ units }) => units ?? null)];
      for (let point = 0; point < points.lons.length; point++) {
        const { cells, saved = cells } = table.rows[origins?.[point] ?? point];
        const row: Cell[] = saved.slice(0, width);
        while (row.length < width) row.push("");
        // Cells beyond the header stay, in the last column.
        if (saved.length > width && saved.slice(width).some(Boolean))
          row[width - 1] = saved.slice(width - 1).join(table.separator);
        for (const { cellOf } of added) row.push(cellOf(point));
        yield row;
      }
    },
  };
}

export function siteTable({ sites, periods, columns }: SiteSeries, shape: TableShape): FlatTable {
  const names = columnNames(columns.map(({ variable }) => variable.info));
  const when = (p: number): Cell[] => [periods[p].label, periods[p].year ?? null, periods[p].month ?? null];
  if (shape === "WIDE") {
    return {
      columns: ["period", "year", "month", ...sites.flatMap((site) => names.map((name) => `${site}_${name}`))],
      *rows() {
        for (const p of periods.keys())
          yield [
            ...when(p),
            ...sites.flatMap((_, s) => columns.map(({ values }) => orNull(values[p * sites.length + s]))),
          ];
      },
    };
  }
  return {
    columns: ["site", "period", "year", "month", "variable", "value", "status", "missing_fraction"],
    *rows() {
      for (const [s, site] of sites.entries()) {
        for (const p of periods.keys()) {
          const at = p * sites.length + s;
          for (const [c, column] of columns.entries())
            yield [
              site,
              ...when(p),
              names[c],
              orNull(column.values[at]),
              column.status[at],
              DETAILS.missingFraction(column, at),
            ];
        }
      }
    },
  };
}

export const SCORE_NAMES = [
  "count",
  "bias",
  "mae",
  "mse",
  "rmse",
  "correlation",
  "indexOfAgreement",
  "skillScore",
  "modelMean",
  "modelStdDev",
  "observedMean",
  "observedStdDev",
] as const satisfies (keyof Scores)[];

/** A row for each station, and a last one for all together. */
export function scoreTable(comparison: Comparison): FlatTable {
  const scores = (of: Scores): Cell[] => SCORE_NAMES.map((name) => orNull(of[name]));
  return {
    columns: ["station", "lon", "lat", "status", ...SCORE_NAMES.map(snakeCase)],
    *rows() {
      for (const station of comparison.stations)
        yield [station.name, station.lon, station.lat, station.status, ...scores(station)];
      yield ["all", null, null, comparison.count > 0 ? "OK" : "NO_DATA", ...scores(comparison)];
    },
  };
}

export function pairTable({ observed, model, status }: Comparison): FlatTable {
  const { stations, lons, lats, times, depths, values } = observed;
  return {
    columns: ["station", "lon", "lat", "time", "depth", "observed", "model", "status"],
    *rows() {
      for (const i of lons.keys())
        if (!Number.isNaN(lons[i]))
          yield [
            stations[i],
            lons[i],
            lats[i],
            timeText(times[i]),
            orNull(depths?.[i] ?? Number.NaN),
            orNull(values[i]),
            orNull(model[i]),
            status[i],
          ];
    },
  };
}
