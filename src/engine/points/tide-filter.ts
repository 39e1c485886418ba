import { range } from "../../arrays.ts";
import { HOUR } from "../../units/calendar.ts";

// Across a longer gap a straight line would miss the tide.
const LONGEST_GAP = 3 * HOUR;

const smoothed = (weights: number[], length: number): number[] =>
  range(weights.length + length - 1).map(
    (i) => weights.slice(Math.max(0, i - length + 1), i + 1).reduce((a, b) => a + b) / length,
  );

/** Godin's filter: running means of 24, 24 and 25 hours, one after the other. */
const GODIN = [24, 24, 25].reduce(smoothed, [1]);
const HALF = (GODIN.length - 1) / 2;

/** For a stretch without gaps. */
function filteredRun(times: number[], values: number[]): number[] {
  const first = Math.ceil(times[0] / HOUR);
  let next = 0;
  const hourly = range(Math.floor(times[times.length - 1] / HOUR) - first + 1, first).map((hour) => {
    while (times[next] < hour * HOUR) next++;
    if (times[next] === hour * HOUR) return values[next];
    return (
      values[next - 1] +
      ((values[next] - values[next - 1]) * (hour * HOUR - times[next - 1])) / (times[next] - times[next - 1])
    );
  });
  const slow = hourly.map((_, hour) => GODIN.reduce((sum, weight, i) => sum + weight * hourly[hour + i - HALF], 0));
  return times.map((time) => {
    const [hour, share] = [Math.floor(time / HOUR) - first, time / HOUR - Math.floor(time / HOUR)];
    return (share === 0 ? slow[hour] : slow[hour] + share * (slow[hour + 1] - slow[hour])) ?? Number.NaN;
  });
}

/** A series at rising times, without its tide. It is NaN within 35 hours of an end or a gap. */
export function withoutTide(times: number[], values: number[]): number[] {
  const starts = range(times.length).filter((i) => !(times[i] - times[i - 1] <= LONGEST_GAP));
  return starts.flatMap((start, run) =>
    filteredRun(times.slice(start, starts[run + 1]), values.slice(start, starts[run + 1])),
  );
}
