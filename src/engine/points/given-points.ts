import { badInput, withLocation } from "../../errors.ts";
import { checkPosition } from "../../geometry/normalize.ts";
import { enforceLimit } from "../../limits.ts";
import { STANDARD } from "../../units/calendar.ts";
import { parseDuration, parseTime } from "../../units/time-text.ts";
import { checkedDepth } from "../reading/depth.ts";
import { type Variable, variableId } from "../variables/variable.ts";
import type { Points } from "./sample.ts";

export interface GivenPoint {
  lon: number;
  lat: number;
  time?: string;
  depth?: number;
}

export const needsTime = (variable: Variable): boolean =>
  variable.grain !== undefined || (variable.timeline?.steps.length ?? 0) > 1;

/** A date stands for its midnight. Each point must have a time if one of `variables` needs it. */
export function pointsFrom(given: GivenPoint[], variables: Variable[], what = "Point"): Points {
  enforceLimit("points", given.length, `The number of points, ${given.length},`, "Ask for fewer at once.");
  const timed = variables.find(needsTime);
  const times = Float64Array.from(given, ({ lon, lat, time, depth }, i) => {
    try {
      checkPosition(lon, lat);
      checkedDepth({ at: depth });
      if (time === undefined && timed) throw badInput(`it has no time, which ${variableId(timed.info)} needs.`);
      return time === undefined ? Number.NaN : parseTime(time, STANDARD, "its time").start;
    } catch (error) {
      throw withLocation(`${what} ${i + 1}`, error);
    }
  });
  const along = (field: "lon" | "lat" | "depth"): Float64Array =>
    Float64Array.from(given, (point) => point[field] ?? Number.NaN);
  return { lons: along("lon"), lats: along("lat"), depths: along("depth"), times };
}

/** The points at these places in the lists, which may repeat. */
export function pointsAt({ lons, lats, depths, times }: Points, places: ArrayLike<number>): Points {
  const pick = (values: Float64Array): Float64Array => Float64Array.from(places, (place) => values[place]);
  return { lons: pick(lons), lats: pick(lats), depths: depths && pick(depths), times: pick(times) };
}

export interface Steps {
  length: string;
  resolution: string;
}

/** Each point again and again, `resolution` apart, from its own time until `length` is over. `origins` tells which it was. */
export function repeatedInTime(
  starts: Points,
  stepsOf: (point: number) => Steps,
): { points: Points; origins: number[] } {
  const [origins, offsets]: number[][] = [[], []];
  for (const [origin, start] of starts.times.entries()) {
    const steps = stepsOf(origin);
    const [length, resolution] = [
      parseDuration(steps.length, "The length"),
      parseDuration(steps.resolution, "The resolution"),
    ];
    if (!(length > 0 && resolution > 0))
      throw badInput("A frame's length and resolution must be above 0, as in 30d and 1h.");
    const count = Number.isNaN(start) ? 1 : Math.ceil(length / resolution);
    enforceLimit(
      "points",
      origins.length + count,
      "The number of steps in the frames",
      "Use a shorter length or a coarser resolution.",
    );
    for (let i = 0; i < count; i++) offsets[origins.push(origin) - 1] = i * resolution;
  }
  const points = pointsAt(starts, origins);
  return { points: { ...points, times: points.times.map((time, i) => time + offsets[i]) }, origins };
}
