import Flatbush from "flatbush";
import { groupBy, range } from "../../arrays.ts";
import { boxAround, distanceKm } from "../../geometry/distance.ts";
import { wrapLongitude } from "../../geometry/shape.ts";
import { requireColumn } from "../../sources/tables/columns.ts";
import type { Table } from "../../sources/tables/table.ts";
import { STANDARD } from "../../units/calendar.ts";
import { formatDate } from "../../units/time-text.ts";
import { bearingOf } from "../variables/derived/cellwise.ts";
import type { Points } from "./sample.ts";
import type { SampleColumn } from "./sample-column.ts";

export interface RowFilling {
  withinKm: number;
  /** Columns, and parts of the time, that rows must share. */
  groupBy?: string[];
}

/** The stretch of a date such as 2010-01-15 that each part is. */
const DATE_PARTS: Record<string, [number, number]> = {
  year: [0, 4],
  month: [5, 7],
  "year-month": [0, 7],
  date: [0, 10],
};

/** A column of the table goes before a part of the time of the same name. `rowOf` gives a point's row. */
export function grouper(
  table: Table,
  { times }: Points,
  rowOf: (point: number) => number,
  names: string[] = [],
): (point: number) => string {
  const keys = names.map((name) => {
    if (Object.hasOwn(DATE_PARTS, name) && !table.columns.some(({ title }) => title === name))
      return (point: number) =>
        Number.isNaN(times[point]) ? "" : formatDate(STANDARD, times[point]).slice(...DATE_PARTS[name]);
    const { index } = requireColumn(table, name);
    return (point: number) => table.rows[rowOf(point)].cells[index];
  });
  return (point) => keys.map((key) => key(point)).join("\0");
}

function meanOf(values: number[], isDirection = false): number {
  const sum = (term: (value: number) => number): number => values.reduce((total, value) => total + term(value), 0);
  if (!isDirection) return values[0] + sum((value) => value - values[0]) / values.length;
  return bearingOf(
    sum((degrees) => Math.sin((degrees * Math.PI) / 180)),
    sum((degrees) => Math.cos((degrees * Math.PI) / 180)),
  );
}

/** Gives points that lack a value the plain mean of those nearby, in their group, that have their own. Returns which. */
export function fillFromRows(
  { values, status, places: { lons, lats }, variable }: SampleColumn,
  km: number,
  groupOf: (point: number) => string,
): number[] {
  const filled: number[] = [];
  const placed = range(values.length).filter((point) => !Number.isNaN(lons[point]));
  for (const group of groupBy(placed, groupOf).values()) {
    const donors = group.filter((point) => status[point] === "OK");
    if (donors.length === 0) continue;
    const index = new Flatbush(donors.length);
    for (const point of donors) index.add(wrapLongitude(lons[point], -180), lats[point]);
    index.finish();
    for (const point of group.filter((point) => Number.isNaN(values[point]))) {
      const here = [wrapLongitude(lons[point], -180), lats[point]];
      const [west, south, east, north] = boxAround(here, km);
      const near = [...new Set([-360, 0, 360].flatMap((turn) => index.search(west + turn, south, east + turn, north)))]
        .sort((a, b) => a - b)
        .map((i) => donors[i])
        .filter((donor) => distanceKm(here, [lons[donor], lats[donor]]) <= km);
      values[point] = meanOf(
        near.map((donor) => values[donor]),
        variable.info.isDirection,
      );
      if (!Number.isNaN(values[point])) filled.push(point);
    }
  }
  return filled;
}
