import { firstWhere, range } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { longitudeNear } from "./longitude.ts";

/** An axis as its file gives it. */
export interface AxisCoordinates {
  centres: number[];
  /** Two for each centre. */
  bounds?: number[];
}

/** An axis in rising order. Interval `i` runs from `edges[i]` to `edges[i + 1]`. */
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

// Coordinates stored as float32 miss their neighbours by less than this share of a cell.
const SLACK = 0.01;

// A gap this many times as wide as both its neighbours is a hole.
const HOLE = 5;

function rising(centres: number[], name: string): number[] {
  const order = range(centres.length);
  if (centres[0] > centres[centres.length - 1]) order.reverse();
  const fault = order.find((index, i) => !Number.isFinite(centres[index]) || centres[index] <= centres[order[i - 1]]);
  if (fault !== undefined) throw badInput(`its ${name}s do not rise or fall steadily (see number ${fault + 1})`);
  return order;
}

function intervalsOf(order: number[], centres: number[], bounds: number[] | undefined, name: string): Interval[] {
  if (!bounds && order.length < 2) throw badInput(`it has one ${name} and no bounds, so its cells have no known size`);
  return order.map((index, i) => {
    const centre = centres[index];
    if (bounds) {
      const [a, b] = [bounds[2 * index], bounds[2 * index + 1]];
      return { index, centre, low: Math.min(a, b), high: Math.max(a, b) };
    }
    const [before, after] = [i - 1, i].map((gap) => centres[order[gap + 1]] - centres[order[gap]]);
    const [beyondBefore, beyondAfter] = [i - 2, i + 1].map((gap) => centres[order[gap + 1]] - centres[order[gap]]);
    // A subset may leave a hole in the axis, which no cell should stretch across.
    const reach = (gap: number, inner: number, outer: number): number =>
      Number.isNaN(gap) || gap > HOLE * Math.max(inner, outer || 0) ? inner : gap;
    return {
      index,
      centre,
      low: centre - reach(before, after, beyondBefore) / 2,
      high: centre + reach(after, before, beyondAfter) / 2,
    };
  });
}

function joined(intervals: Interval[]): GridAxis {
  const [edges, centres, indices]: number[][] = [[intervals[0].low], [], []];
  for (const { index, centre, low, high } of intervals) {
    const last = edges.length - 1;
    if (low - edges[last] > SLACK * (high - low)) {
      edges.push(low);
      centres.push((edges[last] + low) / 2);
      indices.push(-1);
    } else if (low < edges[last]) {
      // Cells that overlap share the overlap, so that no area counts twice.
      edges[last] = Math.max(edges[last - 1], (edges[last] + low) / 2);
    }
    edges.push(Math.max(high, edges[edges.length - 1]));
    centres.push(centre);
    indices.push(index);
  }
  return { edges: Float64Array.from(edges), centres: Float64Array.from(centres), indices: Int32Array.from(indices) };
}

export const planeAxis = ({ centres, bounds }: AxisCoordinates, name: string): GridAxis =>
  joined(intervalsOf(rising(centres, name), centres, bounds, name));

export function latitudeAxis({ centres, bounds }: AxisCoordinates): GridAxis {
  const beyond = centres.find((lat) => Math.abs(lat) > 90.001);
  if (beyond !== undefined) throw badInput(`it has the latitude ${beyond}, beyond ±90`);
  const axis = planeAxis({ centres, bounds }, "latitude");
  return { ...axis, edges: axis.edges.map((lat) => Math.max(-90, Math.min(90, lat))) };
}

/** Longitudes that run on through a jump such as 179, -179. */
function unwrapped({ centres, bounds }: AxisCoordinates): AxisCoordinates {
  const steps = new Set(centres.slice(1).map((lon, i) => Math.sign(lon - centres[i])));
  const running: number[] = [];
  for (const lon of centres) running.push(steps.size === 1 ? lon : longitudeNear(lon, running.at(-1) ?? lon));
  const edge = (lon: number, i: number): number =>
    Math.abs(lon - running[i >> 1]) > 180 ? longitudeNear(lon, running[i >> 1]) : lon;
  return { centres: running, bounds: bounds?.map(edge) };
}

export function longitudeAxis(coordinates: AxisCoordinates): GridAxis {
  const beyond = coordinates.centres.find((lon) => Math.abs(lon) > 1080);
  if (beyond !== undefined) throw badInput(`it has the longitude ${beyond}, which cannot be in degrees`);
  const { centres, bounds } = unwrapped(coordinates);
  const all = rising(centres, "longitude");
  const spacing = all.length > 1 ? centres[all[1]] - centres[all[0]] : 0;
  // Columns repeated at the seam count once.
  const order = all.filter((index) => centres[index] < centres[all[0]] + 360 - spacing / 4);
  const axis = joined(intervalsOf(order, centres, bounds, "longitude"));
  const { edges } = axis;
  const last = edges.length - 1;
  const excess = edges[last] - edges[0] - 360;
  if (excess > -SLACK * spacing) {
    edges[0] += excess / 2;
    edges[last] = edges[0] + 360;
  }
  return axis;
}

/** The interval that holds `value`: -1 before the first, and their count after the last. */
export const intervalAt = ({ edges }: GridAxis, value: number): number =>
  firstWhere(edges.length, (index) => edges[index] > value) - 1;
