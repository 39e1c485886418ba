import { badInput } from "../../errors.ts";

export type DepthReduction = "MEAN" | "LEVEL_MEAN" | "MIN" | "MAX";

export interface DepthRange {
  from: number;
  to: number;
  reduce?: DepthReduction;
}

/** At most one of its fields; none is the surface. Depths are metres below the moving surface. */
export interface Depth {
  at?: number;
  layer?: number;
  bottom?: boolean;
  range?: DepthRange;
}

/** One cell's values from the surface down, or the stretch of them that a depth needs. NaN is no value. */
export interface Profile {
  /** How many levels lie above these. */
  first: number;
  values: Float64Array;
  /** NaN unless the levels are fixed, or metres were asked for. */
  depths: Float64Array;
  /** Infinity where the vertical coordinate does not tell. */
  floor: number;
}

/** Undefined for the surface. */
export function checkedDepth({ at, layer, bottom, range }: Depth = {}): Depth | undefined {
  const given = Object.entries({ at, layer, bottom: bottom || undefined, range }).filter(
    ([, value]) => value !== undefined,
  );
  if (given.length > 1) throw badInput(`A depth has ${given.map(([name]) => name).join(" and ")}. Give one of them.`);
  const above = [at, range?.from, range?.to].find((metres) => metres !== undefined && !(metres >= 0));
  if (above !== undefined)
    throw badInput(`The depth ${above} is above the surface. Give metres below it, as a positive number.`);
  if (range && range.from > range.to)
    throw badInput(`The depths ${range.from} to ${range.to} run upwards. Give the shallow end first.`);
  if (layer !== undefined && !(layer >= 1))
    throw badInput(`There is no layer ${layer}. Layers count from 1 at the surface.`);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** The most levels that are read for each cell. */
export const levelsRead = (depth: Depth | undefined, levelCount = 1): number =>
  depth && depth.layer === undefined ? levelCount : 1;

/** The depths that must be known, where a depth is in metres. */
export const metresOf = ({ at, range }: Depth): DepthRange | undefined =>
  range ?? (at === undefined ? undefined : { from: at, to: at });

// Levels are stored in single precision, and typed with fewer digits still.
const isSame = (one: number, other: number): boolean => Math.abs(one - other) <= 1e-6 * one;

/** Linear between levels, and constant above the first. Below the last value, constant down to a known floor. */
export function valueAt({ values, depths, floor }: Profile, depth: number): number {
  if (depth > floor || !(depths[0] >= 0)) return Number.NaN;
  let below = 0;
  while (below < depths.length && depths[below] < depth && !isSame(depths[below], depth)) below++;
  if (below === 0 || isSame(depths[below], depth)) return values[below];
  if (below < depths.length && !Number.isNaN(values[below])) {
    const share = (depth - depths[below - 1]) / (depths[below] - depths[below - 1]);
    return values[below - 1] + share * (values[below] - values[below - 1]);
  }
  const last = deepest(values);
  return last < below && floor < Infinity ? values[last] : Number.NaN;
}

function deepest(values: Float64Array): number {
  let level = values.length - 1;
  while (level > 0 && Number.isNaN(values[level])) level--;
  return level;
}

function levelMean({ values, depths }: Profile, { from, to }: DepthRange): number {
  let [sum, count] = [0, 0];
  for (let level = 0; level < values.length; level++) {
    const depth = depths[level];
    if (Number.isNaN(values[level]) || !((depth >= from && depth <= to) || isSame(depth, from) || isSame(depth, to)))
      continue;
    sum += values[level];
    count++;
  }
  return sum / count;
}

/** Over as much of the range as has values. */
function overRange(profile: Profile, range: DepthRange): number {
  const { from, reduce = "MEAN" } = range;
  if (reduce === "LEVEL_MEAN") return levelMean(profile, range);
  const { values, depths, floor } = profile;
  const to = Math.min(range.to, floor);
  let [upper, above] = [from, valueAt(profile, from)];
  let [integral, length, extreme] = [0, 0, above];
  for (let level = 0; level <= values.length && upper < to; level++) {
    if (depths[level] <= upper) continue;
    const lower = Math.min(depths[level] ?? to, to);
    const value = lower === depths[level] && !Number.isNaN(values[level]) ? values[level] : valueAt(profile, lower);
    if (!Number.isNaN(above + value)) {
      integral += ((above + value) / 2) * (lower - upper);
      length += lower - upper;
    }
    if (Number.isNaN(extreme) || (reduce === "MIN" ? value < extreme : value > extreme)) extreme = value;
    upper = lower;
    above = value;
  }
  return reduce === "MEAN" && length > 0 ? integral / length : extreme;
}

export function valueFor(profile: Profile, { at, layer, range }: Depth): number {
  if (range) return overRange(profile, range);
  if (at !== undefined) return valueAt(profile, at);
  const { values, first } = profile;
  if (layer === undefined) return values[deepest(values)];
  const [level, share] = [Math.floor(layer) - 1 - first, layer % 1];
  return share === 0 ? values[level] : values[level] + share * (values[level + 1] - values[level]);
}
