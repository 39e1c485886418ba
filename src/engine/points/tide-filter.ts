import { range } from "../../arrays.ts";
import { HOUR } from "../../units/calendar.ts";

// Linear interpolation across a longer gap would miss the shape of the tide.
const LONGEST_GAP = 3 * HOUR;

/** Convolves a filter's weights with a running mean of this length. */
const convolveWithRunningMean = (weights: number[], length: number): number[] =>
  range(weights.length + length - 1).map(
    (i) => weights.slice(Math.max(0, i - length + 1), i + 1).reduce((a, b) => a + b) / length,
  );

/** The hourly weights of Godin's filter, which is running means of 24, 24 and 25 hours, one after the other. */
const GODIN_WEIGHTS = [24, 24, 25].reduce(convolveWithRunningMean, [1]);
const HALF_WIDTH = (GODIN_WEIGHTS.length - 1) / 2;

/** Interpolates a series linearly to every whole hour from `firstHour` until the series ends. */
function interpolateToHours(times: number[], values: number[], firstHour: number): number[] {
  const lastHour = Math.floor(times[times.length - 1] / HOUR);
  let next = 0;
  return range(lastHour - firstHour + 1, firstHour).map((hour) => {
    const time = hour * HOUR;
    while (times[next] < time) next++;
    if (times[next] === time) return values[next];
    const previous = next - 1;
    const change = values[next] - values[previous];
    return values[previous] + (change * (time - times[previous])) / (times[next] - times[previous]);
  });
}

/** Filters a series that has no long gap, and interpolates the hourly result back to the series' times. */
function filterSegment(times: number[], values: number[]): number[] {
  const firstHour = Math.ceil(times[0] / HOUR);
  const hourly = interpolateToHours(times, values, firstHour);
  // Near either end the filter reaches outside the array, which makes the sum NaN.
  const filtered = hourly.map((_, hour) =>
    GODIN_WEIGHTS.reduce((sum, weight, i) => sum + weight * hourly[hour + i - HALF_WIDTH], 0),
  );
  return times.map((time) => {
    const wholeHours = Math.floor(time / HOUR);
    const fraction = time / HOUR - wholeHours;
    const hour = wholeHours - firstHour;
    if (fraction === 0) return filtered[hour] ?? Number.NaN;
    return filtered[hour] + fraction * (filtered[hour + 1] - filtered[hour]);
  });
}

/** Removes the tide from a series whose times ascend. The result is NaN within 35 hours of an end or of a long gap. */
export function filterOutTide(times: number[], values: number[]): number[] {
  const segmentStarts = range(times.length).filter((i) => i === 0 || times[i] - times[i - 1] > LONGEST_GAP);
  return segmentStarts.flatMap((start, segment) => {
    const end = segmentStarts[segment + 1];
    return filterSegment(times.slice(start, end), values.slice(start, end));
  });
}
