import { badInput, withLocation } from "../../errors.ts";
import { checkPosition } from "../../geometry/normalize.ts";
import { enforceLimit } from "../../limits.ts";
import { STANDARD } from "../../units/calendar.ts";
import { parseDuration, parseTime } from "../../units/time-text.ts";
import { validateDepth } from "../reading/depth.ts";
import { type Variable, variableId } from "../variables/variable.ts";
import type { Points } from "./sample.ts";

/** A point as a request states it. */
export interface RequestPoint {
  lon: number;
  lat: number;
  time?: string;
  depth?: number;
}

/** Tells whether a variable changes with time, so that a point needs a time to have a value of it. */
export const needsTime = (variable: Variable): boolean =>
  variable.timeResolution !== undefined || (variable.timeline?.steps.length ?? 0) > 1;

/**
 * Checks a request's points and converts them to arrays. A date stands for its midnight. Every point must have a time if
 * any of the `variables` needs one. An error names the faulty point by `noun` and number, as in "Point 3".
 */
export function parsePoints(inputs: RequestPoint[], variables: Variable[], noun = "Point"): Points {
  enforceLimit("points", inputs.length, `The number of points, ${inputs.length},`, "Ask for fewer at once.");
  const variableWithTime = variables.find(needsTime);
  const times = Float64Array.from(inputs, ({ lon, lat, time, depth }, i) => {
    try {
      checkPosition(lon, lat);
      validateDepth({ at: depth });
      if (time !== undefined) return parseTime(time, STANDARD, "its time").start;
      if (variableWithTime) throw badInput(`it has no time, which ${variableId(variableWithTime.info)} needs.`);
      return Number.NaN;
    } catch (error) {
      throw withLocation(`${noun} ${i + 1}`, error);
    }
  });
  const arrayOf = (field: "lon" | "lat" | "depth"): Float64Array =>
    Float64Array.from(inputs, (point) => point[field] ?? Number.NaN);
  return { lons: arrayOf("lon"), lats: arrayOf("lat"), depths: arrayOf("depth"), times };
}

/** Returns the points at these indices. An index may be repeated. */
export function selectPoints({ lons, lats, depths, times }: Points, indices: ArrayLike<number>): Points {
  const select = (values: Float64Array): Float64Array => Float64Array.from(indices, (index) => values[index]);
  return { lons: select(lons), lats: select(lats), depths: depths && select(depths), times: select(times) };
}

/** Describes a frame, which is a series of regular steps. Both fields are durations, such as 30d and 1h. */
export interface FrameSteps {
  length: string;
  resolution: string;
}

/** Returns how many steps a frame has, and the milliseconds between them. A point without a time has one step. */
function stepsOfFrame(frame: FrameSteps, startTime: number): { count: number; resolution: number } {
  const length = parseDuration(frame.length, "The length");
  const resolution = parseDuration(frame.resolution, "The resolution");
  if (!(length > 0 && resolution > 0))
    throw badInput("A frame's length and resolution must be above 0, as in 30d and 1h.");
  return { count: Number.isNaN(startTime) ? 1 : Math.ceil(length / resolution), resolution };
}

const checkFrameSteps = (count: number): void =>
  enforceLimit("points", count, "The number of steps in the frames", "Use a shorter length or a coarser resolution.");

/** Returns how many points `expandToFrames` would make if every point had this frame, without making them. */
export function countFrameSteps({ times }: Points, frame: FrameSteps): number {
  const total = times.reduce((sum, startTime) => sum + stepsOfFrame(frame, startTime).count, 0);
  checkFrameSteps(total);
  return total;
}

/**
 * Expands each point into a frame: copies of the point that lie `resolution` apart, from its time until `length` has
 * passed. A point without a time stays a single point. `origins` has the index of the point that each copy came from.
 */
export function expandToFrames(
  starts: Points,
  frameOf: (point: number) => FrameSteps,
): { points: Points; origins: number[] } {
  const origins: number[] = [];
  const offsets: number[] = [];
  for (const [origin, startTime] of starts.times.entries()) {
    const { count, resolution } = stepsOfFrame(frameOf(origin), startTime);
    checkFrameSteps(origins.length + count);
    for (let i = 0; i < count; i++) {
      origins.push(origin);
      offsets.push(i * resolution);
    }
  }
  const copies = selectPoints(starts, origins);
  return { points: { ...copies, times: copies.times.map((time, i) => time + offsets[i]) }, origins };
}
