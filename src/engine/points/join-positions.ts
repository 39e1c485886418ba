import { firstWhere, groupBy, range } from "../../arrays.ts";
import { badInput, quote } from "../../errors.ts";
import type { PointRows } from "../../sources/tables/point-rows.ts";

/** The station or tag that each row belongs to, in a table of measurements and in a table of positions. */
export interface JoinKeys {
  ofMeasurements: string[];
  ofPositions: string[];
}

/** Groups the usable rows of a table of positions by their key in lower case, with each group in order of time. */
function groupPositions({ lons, lats, times, time }: PointRows, keys: string[]): Map<string, number[]> {
  const isUsable = (row: number): boolean => !Number.isNaN(lons[row] + lats[row] + (time.spanOf ? times[row] : 0));
  const rowsByTime = range(keys.length)
    .filter(isUsable)
    .sort((a, b) => times[a] - times[b]);
  return groupBy(rowsByTime, (row) => keys[row].toLowerCase());
}

function checkOnePositionPerKey({ lons, lats }: PointRows, keys: string[], groups: Iterable<number[]>): void {
  for (const [first, ...others] of groups) {
    if (others.some((row) => lons[row] !== lons[first] || lats[row] !== lats[first]))
      throw badInput(`the positions have several places for ${quote(keys[first])}, and no times to choose by.`);
  }
}

/** Returns the row that is nearest to a time, or undefined if none is within the tolerance. The earlier wins a tie. */
function nearestInTime(sortedRows: number[], times: Float64Array, time: number, tolerance: number): number | undefined {
  const distanceOf = (row: number): number => Math.abs(times[row] - time);
  const next = firstWhere(sortedRows.length, (i) => times[sortedRows[i]] >= time);
  const candidates = sortedRows.slice(Math.max(0, next - 1), next + 1).filter((row) => distanceOf(row) <= tolerance);
  return candidates.sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

/**
 * Gives each measurement the position that has the same key and is nearest in time, within `tolerance` milliseconds. A
 * measurement without such a position gets NaN. Positions without times must be the same for all the rows of a key.
 */
export function joinPositions(
  measurements: PointRows,
  positions: PointRows,
  keys: JoinKeys,
  tolerance: number,
): PointRows {
  const hasTimes = !!positions.time.spanOf;
  const rowsByKey = groupPositions(positions, keys.ofPositions);
  if (!hasTimes) checkOnePositionPerKey(positions, keys.ofPositions, rowsByKey.values());
  const positionRows = keys.ofMeasurements.map((key, row) => {
    const candidates = rowsByKey.get(key.toLowerCase()) ?? [];
    return hasTimes ? nearestInTime(candidates, positions.times, measurements.times[row], tolerance) : candidates.at(0);
  });
  const select = (values: Float64Array): Float64Array =>
    Float64Array.from(positionRows, (row) => (row === undefined ? Number.NaN : values[row]));
  return {
    ...measurements,
    lons: select(positions.lons),
    lats: select(positions.lats),
    depths: measurements.depths ?? (positions.depths && select(positions.depths)),
  };
}
