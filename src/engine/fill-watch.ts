import { isAllNines } from "../sources/tables/numbers.ts";

const SAMPLE = 256;
const LARGE_SHARE = 0.02;

/** 1e20, -9999, and the ends of the 16-bit integers with the decimal point anywhere. */
const looksLikeFill = (value: number): boolean =>
  Math.abs(value) >= 1e18 ||
  (Math.abs(value) >= 99 && isAllNines(value)) ||
  /^(3276[678]|6553[45])0*$/.test(Math.abs(value).toPrecision(7).replace(".", ""));

/** An extreme value that takes a large share of the cells, and so may be a fill that the file does not declare. */
export function suspectedFill(values: Float64Array): number | undefined {
  const sample: number[] = [];
  // An odd stride does not fall into step with rows of the usual lengths.
  for (let i = 0, stride = Math.ceil(values.length / SAMPLE) | 1; i < values.length; i += stride) {
    if (!Number.isNaN(values[i])) sample.push(values[i]);
  }
  return [Math.min(...sample), Math.max(...sample)].find((extreme) => {
    const rest = sample.filter((value) => value !== extreme);
    const repeats = sample.length - rest.length;
    if (extreme === 0 || repeats === 0 || repeats < LARGE_SHARE * sample.length) return false;
    const [least, greatest] = [Math.min(...rest), Math.max(...rest)];
    const gap = Math.max(least - extreme, extreme - greatest);
    if (looksLikeFill(extreme))
      return rest.length === 0 ? Math.abs(extreme) < 1e18 || repeats > 1 : gap > greatest - least;
    return repeats > 2 && new Set(rest).size >= 10 && gap > 10 * (greatest - least);
  });
}
