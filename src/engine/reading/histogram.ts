import { enforceLimit, LIMITS } from "../../limits.ts";

/** The weight of each distinct value. */
export type Histogram = Map<number, number>;

export function tally(histogram: Histogram, value: number, weight: number): void {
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

export function totalWeight(histogram: Histogram, counts: (value: number) => boolean = () => true): number {
  let total = 0;
  for (const [value, weight] of histogram) if (counts(value)) total += weight;
  return total;
}

/** The least value at or below which `p` of the weight lies. Where exactly `p` does, the mean of that and the next, as for a plain median. */
export function quantileOf(histogram: Histogram, p: number): number {
  const values = Float64Array.from(histogram.keys()).sort();
  const total = totalWeight(histogram);
  // Equal areas differ in their last digits, which must not decide a tie.
  const slack = p > 0 && p < 1 ? 1e-9 * total : 0;
  let below = 0;
  for (let i = 0; i < values.length - 1 && p < 1; i++) {
    below += histogram.get(values[i]) as number;
    if (below >= p * total - slack) return below <= p * total + slack ? (values[i] + values[i + 1]) / 2 : values[i];
  }
  return values[values.length - 1];
}
