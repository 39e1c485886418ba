import { firstWhere, range } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { longitudeNear } from "./longitude.ts";

/** The coordinates of an axis, in the order of the file. */
export interface AxisCoordinates {
  centres: number[];
  /** The two edges of each cell. */
  bounds?: number[];
}

/** An axis in ascending order. Interval `i` runs from `edges[i]` to `edges[i + 1]`. */
export interface GridAxis {
  edges: Float64Array;
  centres: Float64Array;
  /** Each interval's index in the file, or -1 for a gap between bounds. */
  indices: Int32Array;
}

interface Interval {
  index: number;
  centre: number;
  low: number;
  high: number;
}

// Bounds stored as float32 miss their neighbours by less than this fraction of a cell, which is not a real gap.
const GAP_TOLERANCE = 0.01;

// A spacing more than this many times as wide as both neighbouring spacings is a hole in the axis.
const HOLE_RATIO = 5;

/** Returns the indices of the centres in ascending order. Throws if the centres are not strictly monotonic. */
function ascendingOrder(centres: number[], name: string): number[] {
  const order = range(centres.length);
  if (centres[0] > centres[centres.length - 1]) order.reverse();
  const misplaced = order.find(
    (index, i) => !Number.isFinite(centres[index]) || centres[index] <= centres[order[i - 1]],
  );
  if (misplaced !== undefined)
    throw badInput(`its ${name}s do not rise or fall steadily (see number ${misplaced + 1})`);
  return order;
}

/**
 * Returns the spacing that sets a cell's size on one side. That is normally the spacing on that side. At the end of the
 * axis, where it is NaN, and at a hole that a subset has left, it is the spacing on the cell's other side.
 */
function effectiveSpacing(spacing: number, otherSide: number, nextOutward: number): number {
  const isHole = spacing > HOLE_RATIO * Math.max(otherSide, nextOutward || 0);
  return Number.isNaN(spacing) || isHole ? otherSide : spacing;
}

/** Returns each cell's interval, in the given order. Without bounds, the edges lie midway between the centres. */
function intervalsOf(order: number[], centres: number[], bounds: number[] | undefined, name: string): Interval[] {
  if (!bounds && order.length < 2) throw badInput(`it has one ${name} and no bounds, so its cells have no known size`);
  const spacingAfter = (i: number): number => centres[order[i + 1]] - centres[order[i]];
  return order.map((index, i) => {
    const centre = centres[index];
    if (bounds) {
      const first = bounds[2 * index];
      const second = bounds[2 * index + 1];
      return { index, centre, low: Math.min(first, second), high: Math.max(first, second) };
    }
    const before = spacingAfter(i - 1);
    const after = spacingAfter(i);
    return {
      index,
      centre,
      low: centre - effectiveSpacing(before, after, spacingAfter(i - 2)) / 2,
      high: centre + effectiveSpacing(after, before, spacingAfter(i + 1)) / 2,
    };
  });
}

/** Joins ascending intervals into an axis. A gap between two cells becomes an interval with the index -1. */
function joinIntervals(intervals: Interval[]): GridAxis {
  const edges = [intervals[0].low];
  const centres: number[] = [];
  const indices: number[] = [];
  for (const { index, centre, low, high } of intervals) {
    const last = edges.length - 1;
    if (low - edges[last] > GAP_TOLERANCE * (high - low)) {
      edges.push(low);
      centres.push((edges[last] + low) / 2);
      indices.push(-1);
    } else if (low < edges[last]) {
      // Cells that overlap are split at the middle of the overlap, so that no area counts twice.
      edges[last] = Math.max(edges[last - 1], (edges[last] + low) / 2);
    }
    edges.push(Math.max(high, edges[edges.length - 1]));
    centres.push(centre);
    indices.push(index);
  }
  return { edges: Float64Array.from(edges), centres: Float64Array.from(centres), indices: Int32Array.from(indices) };
}

/** Builds an axis that neither wraps around nor has limits, such as a projection's x. `name` is for errors. */
export const planeAxis = ({ centres, bounds }: AxisCoordinates, name: string): GridAxis =>
  joinIntervals(intervalsOf(ascendingOrder(centres, name), centres, bounds, name));

/** Builds a latitude axis, whose edges stop at the poles. */
export function latitudeAxis({ centres, bounds }: AxisCoordinates): GridAxis {
  const outOfRange = centres.find((lat) => Math.abs(lat) > 90.001);
  if (outOfRange !== undefined) throw badInput(`it has the latitude ${outOfRange}, beyond ±90`);
  const axis = planeAxis({ centres, bounds }, "latitude");
  return { ...axis, edges: axis.edges.map((lat) => Math.max(-90, Math.min(90, lat))) };
}

/** Removes jumps from longitudes, so that 179, -179 becomes 179, 181. */
function unwrapLongitudes({ centres, bounds }: AxisCoordinates): AxisCoordinates {
  const directions = new Set(centres.slice(1).map((lon, i) => Math.sign(lon - centres[i])));
  const isMonotonic = directions.size === 1;
  const continuous: number[] = [];
  for (const lon of centres) continuous.push(isMonotonic ? lon : longitudeNear(lon, continuous.at(-1) ?? lon));
  const unwrapBound = (lon: number, i: number): number => {
    const centre = continuous[i >> 1];
    return Math.abs(lon - centre) > 180 ? longitudeNear(lon, centre) : lon;
  };
  return { centres: continuous, bounds: bounds?.map(unwrapBound) };
}

/** Builds a longitude axis, which spans at most 360° and may run past 180°. */
export function longitudeAxis(coordinates: AxisCoordinates): GridAxis {
  const outOfRange = coordinates.centres.find((lon) => Math.abs(lon) > 1080);
  if (outOfRange !== undefined) throw badInput(`it has the longitude ${outOfRange}, which cannot be in degrees`);
  const { centres, bounds } = unwrapLongitudes(coordinates);
  const allColumns = ascendingOrder(centres, "longitude");
  const spacing = allColumns.length > 1 ? centres[allColumns[1]] - centres[allColumns[0]] : 0;
  // Some global grids repeat their first columns at the end. The repeats are dropped.
  const order = allColumns.filter((index) => centres[index] < centres[allColumns[0]] + 360 - spacing / 4);
  const axis = joinIntervals(intervalsOf(order, centres, bounds, "longitude"));
  const { edges } = axis;
  const last = edges.length - 1;
  const excess = edges[last] - edges[0] - 360;
  // A global axis is made exactly 360° long, so that its two ends neither overlap nor leave a sliver.
  if (excess > -GAP_TOLERANCE * spacing) {
    edges[0] += excess / 2;
    edges[last] = edges[0] + 360;
  }
  return axis;
}

/** Returns the interval that contains `value`: -1 below the axis, and the number of intervals above it. */
export const intervalAt = ({ edges }: GridAxis, value: number): number =>
  firstWhere(edges.length, (index) => edges[index] > value) - 1;
