import { distanceKm } from "../../geometry/distance.ts";
import { type Point, wrapLongitude } from "../../geometry/shape.ts";
import { stepLabel } from "../time/native-steps.ts";
import type { SampleColumn } from "./sample-column.ts";

// A smaller missing fraction is only the rounding error of weights that sum to 1.
const NEGLIGIBLE_FRACTION = 1e-9;

/** Returns the centre of the cell that a point's value came from, or undefined if it came from no cell. */
function cellCentreOf({ variable, cells }: SampleColumn, point: number): Point | undefined {
  return cells[point] >= 0 ? variable.cells?.centreOf(cells[point]) : undefined;
}

type Detail<Value> = (column: SampleColumn, point: number) => Value | undefined;

/**
 * These functions say where a point's value came from. If several cells or steps were combined, they describe the cell
 * and step that had the greatest weight.
 */
export const SAMPLE_DETAILS = {
  cell: (column, point) => (cellCentreOf(column, point) ? column.cells[point] + 1 : undefined),
  cellLon(column, point) {
    const centre = cellCentreOf(column, point);
    return centre && wrapLongitude(centre[0], -180);
  },
  cellLat: (column, point) => cellCentreOf(column, point)?.[1],
  distanceKm(column, point) {
    const centre = cellCentreOf(column, point);
    return centre && distanceKm(centre, [column.locations.lons[point], column.locations.lats[point]]);
  },
  time: ({ variable: { timeline }, steps }, point) =>
    timeline && steps[point] >= 0 ? stepLabel(timeline, timeline.steps[steps[point]]) : undefined,
  missingFraction: ({ missingFractions }, point) =>
    missingFractions[point] < NEGLIGIBLE_FRACTION ? 0 : missingFractions[point],
} satisfies Record<string, Detail<number | string>>;

/** Returns one detail for every point of a column. */
export const detailOfEachPoint = <Value>(column: SampleColumn, detail: Detail<Value>): (Value | undefined)[] =>
  column.status.map((_, point) => detail(column, point));

export const nanToNull = (value: number): number | null => (Number.isNaN(value) ? null : value);
