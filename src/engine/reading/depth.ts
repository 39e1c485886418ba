import { badInput } from "../../errors.ts";

export type DepthReduction = "MEAN" | "LEVEL_MEAN" | "MIN" | "MAX";

export interface DepthRange {
  from: number;
  to: number;
  reduce?: DepthReduction;
}

/**
 * A choice of depth. At most one field is set, and none means the surface. Depths are metres below the moving surface.
 */
export interface Depth {
  at?: number;
  layer?: number;
  bottom?: boolean;
  range?: DepthRange;
}

/** One cell's values from the surface down, or only the levels that a choice of depth needs. NaN means no value. */
export interface Profile {
  /** The number of levels above the first of `values`. */
  first: number;
  values: Float64Array;
  /** The depth of each value. The depths are NaN unless the levels are fixed or a depth in metres was asked for. */
  depths: Float64Array;
  /** The depth of the sea floor, or Infinity if the vertical coordinate does not give it. */
  floor: number;
}

/** Validates a choice of depth. Returns it with only the field that is set, or undefined for the surface. */
export function validateDepth({ at, layer, bottom, range }: Depth = {}): Depth | undefined {
  const setFields = Object.entries({ at, layer, bottom: bottom || undefined, range }).filter(
    ([, value]) => value !== undefined,
  );
  if (setFields.length > 1)
    throw badInput(`A depth has ${setFields.map(([name]) => name).join(" and ")}. Give one of them.`);
  const negative = [at, range?.from, range?.to].find((metres) => metres !== undefined && !(metres >= 0));
  if (negative !== undefined)
    throw badInput(`The depth ${negative} is above the surface. Give metres below it, as a positive number.`);
  if (range && range.from > range.to)
    throw badInput(`The depths ${range.from} to ${range.to} run upwards. Give the shallow end first.`);
  if (layer !== undefined && !(layer >= 1))
    throw badInput(`There is no layer ${layer}. Layers count from 1 at the surface.`);
  return setFields.length > 0 ? Object.fromEntries(setFields) : undefined;
}

/** Returns the largest number of levels that are read for each cell. */
export const countLevelsRead = (depth: Depth | undefined, levelCount = 1): number =>
  depth && depth.layer === undefined ? levelCount : 1;

/** Returns the range of metres that a choice of depth covers, or undefined if it is not given in metres. */
export const depthRangeInMetres = ({ at, range }: Depth): DepthRange | undefined =>
  range ?? (at === undefined ? undefined : { from: at, to: at });

// Levels are stored in single precision and users type even fewer digits, so depths are compared with a tolerance.
const isSameDepth = (one: number, other: number): boolean => Math.abs(one - other) <= 1e-6 * one;

/**
 * Interpolates a profile at a depth in metres. The profile is linear between levels and constant above the first. Below
 * the last value it is constant down to the sea floor if the floor is known, and NaN otherwise.
 */
export function interpolateProfile({ values, depths, floor }: Profile, depth: number): number {
  if (depth > floor || !(depths[0] >= 0)) return Number.NaN;
  let levelBelow = 0;
  while (levelBelow < depths.length && depths[levelBelow] < depth && !isSameDepth(depths[levelBelow], depth))
    levelBelow++;
  if (levelBelow === 0 || isSameDepth(depths[levelBelow], depth)) return values[levelBelow];
  if (levelBelow < depths.length && !Number.isNaN(values[levelBelow])) {
    const fraction = (depth - depths[levelBelow - 1]) / (depths[levelBelow] - depths[levelBelow - 1]);
    return values[levelBelow - 1] + fraction * (values[levelBelow] - values[levelBelow - 1]);
  }
  const last = deepestLevel(values);
  return last < levelBelow && floor < Infinity ? values[last] : Number.NaN;
}

/** Returns the index of the deepest level that has a value, or 0 if no level has one. */
function deepestLevel(values: Float64Array): number {
  let level = values.length - 1;
  while (level > 0 && Number.isNaN(values[level])) level--;
  return level;
}

/** Returns the unweighted mean of the levels that lie within a range of depths. */
function levelMean({ values, depths }: Profile, { from, to }: DepthRange): number {
  let sum = 0;
  let count = 0;
  for (let level = 0; level < values.length; level++) {
    const depth = depths[level];
    if (Number.isNaN(values[level])) continue;
    const isInRange = (depth >= from && depth <= to) || isSameDepth(depth, from) || isSameDepth(depth, to);
    if (!isInRange) continue;
    sum += values[level];
    count++;
  }
  return sum / count;
}

/** Reduces a profile over a range of depths, using only the part of the range that has values. */
function reduceRange(profile: Profile, range: DepthRange): number {
  const { from, reduce = "MEAN" } = range;
  if (reduce === "LEVEL_MEAN") return levelMean(profile, range);
  const { values, depths, floor } = profile;
  const to = Math.min(range.to, floor);
  let upperDepth = from;
  let upperValue = interpolateProfile(profile, from);
  let integral = 0;
  let thickness = 0;
  let extreme = upperValue;
  // Each pass adds one trapezoid. The pass after the last level covers the rest of the range.
  for (let level = 0; level <= values.length && upperDepth < to; level++) {
    if (depths[level] <= upperDepth) continue;
    const lowerDepth = Math.min(depths[level] ?? to, to);
    const value =
      lowerDepth === depths[level] && !Number.isNaN(values[level])
        ? values[level]
        : interpolateProfile(profile, lowerDepth);
    if (!Number.isNaN(upperValue + value)) {
      integral += ((upperValue + value) / 2) * (lowerDepth - upperDepth);
      thickness += lowerDepth - upperDepth;
    }
    if (Number.isNaN(extreme) || (reduce === "MIN" ? value < extreme : value > extreme)) extreme = value;
    upperDepth = lowerDepth;
    upperValue = value;
  }
  return reduce === "MEAN" && thickness > 0 ? integral / thickness : extreme;
}

/** Returns a profile's value for any choice of depth: metres, a range, a layer or the bottom. */
export function valueForDepth(profile: Profile, { at, layer, range }: Depth): number {
  if (range) return reduceRange(profile, range);
  if (at !== undefined) return interpolateProfile(profile, at);
  const { values, first } = profile;
  if (layer === undefined) return values[deepestLevel(values)];
  // A fractional layer, such as 1.5, lies between two levels.
  const level = Math.floor(layer) - 1 - first;
  const fraction = layer % 1;
  return fraction === 0 ? values[level] : values[level] + fraction * (values[level + 1] - values[level]);
}
