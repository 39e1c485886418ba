import { distanceKm } from "../../geometry/distance.ts";
import { type Point, wrapLongitude } from "../../geometry/shape.ts";
import { ownLabel } from "../time/native-steps.ts";
import type { SampleColumn } from "./sample-column.ts";

function centreOf({ variable, cells }: SampleColumn, point: number): Point | undefined {
  return cells[point] >= 0 ? variable.cells?.centreOf(cells[point]) : undefined;
}

type Detail<Value> = (column: SampleColumn, point: number) => Value | undefined;

/** What a value was taken from. Where several cells or steps made it, the one that weighed most. */
export const DETAILS = {
  cell: (column, point) => centreOf(column, point) && column.cells[point] + 1,
  cellLon(column, point) {
    const centre = centreOf(column, point);
    return centre && wrapLongitude(centre[0], -180);
  },
  cellLat: (column, point) => centreOf(column, point)?.[1],
  distanceKm(column, point) {
    const centre = centreOf(column, point);
    return centre && distanceKm(centre, [column.places.lons[point], column.places.lats[point]]);
  },
  time: ({ variable: { timeline }, steps }, point) =>
    timeline && steps[point] >= 0 ? ownLabel(timeline, timeline.steps[steps[point]]) : undefined,
  missingFraction: ({ missingFractions }, point) => (missingFractions[point] < 1e-9 ? 0 : missingFractions[point]),
} satisfies Record<string, Detail<number | string>>;

export const alongPoints = <Value>(column: SampleColumn, detail: Detail<Value>): (Value | undefined)[] =>
  column.status.map((_, point) => detail(column, point));

export const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);
