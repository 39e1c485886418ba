import { enforceLimit, LIMITS } from "../../limits.ts";

/** Maps each distinct value to its total weight. */
export type Histogram = Map<number, number>;

/** Adds a value's weight to a histogram. Throws if the histogram grows beyond the limit on distinct values. */
export function addToHistogram(histogram: Histogram, value: number, weight: number): void {
  histogram.set(value, (histogram.get(value) ?? 0) + weight);
  if (histogram.size > LIMITS.distinctValues) {
    enforceLimit(
      "distinctValues",
      histogram.size,
      "The number of distinct values in one region and period",
      "Ask for smaller regions or shorter periods.",
    );
  }
}

/** Returns the total weight of the values that pass the test `includes`, or of all values if there is no test. */
export function totalWeight(histogram: Histogram, includes: (value: number) => boolean = () => true): number {
  let total = 0;
  for (const [value, weight] of histogram) if (includes(value)) total += weight;
  return total;
}

/**
 * Returns the smallest value at or below which the fraction `p` of the weight lies. If exactly that fraction does, the
 * result is the mean of that value and the next, as for the median of an even number of values.
 */
export function weightedQuantile(histogram: Histogram, p: number): number {
  const values = Float64Array.from(histogram.keys()).sort();
  const total = totalWeight(histogram);
  // Areas that should be equal differ in their last digits, and that rounding must not decide a tie.
  const tolerance = p > 0 && p < 1 ? 1e-9 * total : 0;
  let cumulativeWeight = 0;
  for (let i = 0; i < values.length - 1 && p < 1; i++) {
    cumulativeWeight += histogram.get(values[i]) as number;
    if (cumulativeWeight >= p * total - tolerance) {
      const isTie = cumulativeWeight <= p * total + tolerance;
      return isTie ? (values[i] + values[i + 1]) / 2 : values[i];
    }
  }
  return values[values.length - 1];
}
