import Flatbush from "flatbush";
import { groupBy, range } from "../../arrays.ts";
import { boxAround, distanceKm } from "../../geometry/distance.ts";
import { wrapLongitude } from "../../geometry/shape.ts";
import { requireColumn } from "../../sources/tables/columns.ts";
import type { Table } from "../../sources/tables/table.ts";
import { STANDARD } from "../../units/calendar.ts";
import { formatDate } from "../../units/time-text.ts";
import { compassBearing } from "../variables/derived/cellwise.ts";
import type { Points } from "./sample.ts";
import type { Locations, SampleColumn } from "./sample-column.ts";

/** Describes how a row without a value is filled from the rows near it. */
export interface RowFilling {
  withinKm: number;
  /** The columns, or the parts of the date such as `month`, in which a nearby row must agree with the row to be filled. */
  groupBy?: string[];
}

/** Where each part stands in the text of a date such as 2010-01-15. */
const DATE_PARTS: Record<string, { start: number; end: number }> = {
  year: { start: 0, end: 4 },
  month: { start: 5, end: 7 },
  "year-month": { start: 0, end: 7 },
  date: { start: 0, end: 10 },
};

type KeyOfPoint = (point: number) => string;

/**
 * Returns a function that gives the key of a point's group. Each name is a column of the table or, failing that, a part
 * of the date. `rowOf` gives the row that a point came from.
 */
export function groupKeyFunction(
  table: Table,
  { times }: Points,
  rowOf: (point: number) => number,
  names: string[] = [],
): KeyOfPoint {
  const keyParts = names.map((name): KeyOfPoint => {
    if (Object.hasOwn(DATE_PARTS, name) && !table.columns.some(({ title }) => title === name)) {
      const { start, end } = DATE_PARTS[name];
      return (point) => (Number.isNaN(times[point]) ? "" : formatDate(STANDARD, times[point]).slice(start, end));
    }
    const { index } = requireColumn(table, name);
    return (point) => table.rows[rowOf(point)].cells[index];
  });
  return (point) => keyParts.map((keyPart) => keyPart(point)).join("\0");
}

/** Returns the unweighted mean, or NaN if there are no values. Directions are averaged as unit vectors. */
function meanOf(values: number[], isDirection = false): number {
  const sum = (term: (value: number) => number): number => values.reduce((total, value) => total + term(value), 0);
  // Summing the differences from the first value makes the mean of equal values exact.
  if (!isDirection) return values[0] + sum((value) => value - values[0]) / values.length;
  const east = sum((degrees) => Math.sin((degrees * Math.PI) / 180));
  const north = sum((degrees) => Math.cos((degrees * Math.PI) / 180));
  return compassBearing(east, north);
}

/** Returns a function that lists the candidates within a distance of a point, in the order in which they were given. */
function neighbourFinder(
  { lons, lats }: Locations,
  candidates: number[],
  withinKm: number,
): (point: number) => number[] {
  const index = new Flatbush(candidates.length);
  for (const candidate of candidates) index.add(wrapLongitude(lons[candidate], -180), lats[candidate]);
  index.finish();
  return (point) => {
    const position = [wrapLongitude(lons[point], -180), lats[point]];
    const [west, south, east, north] = boxAround(position, withinKm);
    // The box may reach across the antimeridian, so it is also searched 360° to either side.
    const inBox = new Set([-360, 0, 360].flatMap((shift) => index.search(west + shift, south, east + shift, north)));
    return [...inBox]
      .sort((a, b) => a - b)
      .map((i) => candidates[i])
      .filter((candidate) => distanceKm(position, [lons[candidate], lats[candidate]]) <= withinKm);
  };
}

/**
 * Gives each point that lacks a value the unweighted mean of the nearby points in its group. Values that were themselves
 * filled are not used. Changes the column's values, and returns the points that were filled.
 */
export function fillFromRows(
  { values, status, locations, variable }: SampleColumn,
  withinKm: number,
  groupOf: KeyOfPoint,
): number[] {
  const filledPoints: number[] = [];
  const pointsWithPosition = range(values.length).filter((point) => !Number.isNaN(locations.lons[point]));
  for (const group of groupBy(pointsWithPosition, groupOf).values()) {
    const donors = group.filter((point) => status[point] === "OK");
    if (donors.length === 0) continue;
    const donorsNear = neighbourFinder(locations, donors, withinKm);
    for (const point of group) {
      if (!Number.isNaN(values[point])) continue;
      const nearbyValues = donorsNear(point).map((donor) => values[donor]);
      values[point] = meanOf(nearbyValues, variable.info.isDirection);
      if (!Number.isNaN(values[point])) filledPoints.push(point);
    }
  }
  return filledPoints;
}
