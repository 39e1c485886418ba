/** The fields of one slot. */
export const WEIGHT = 0;
export const MEAN = 1;
/** Σw(x − mean)² */
export const SPREAD = 2;
export const LEAST = 3;
export const GREATEST = 4;
export const COUNT = 5;
/** The share of the region that has no value. */
export const MISSING = 6;
/** The share of the region that a mask has taken out of it. */
export const EXCLUDED = 7;
export const FIELDS = 8;

/** Partial sums, a slot of `FIELDS` numbers for each region. Any two merge without going back to the values. */
export type Sums = Float64Array;

export const emptySums = (slots: number): Sums => new Float64Array(slots * FIELDS);

/** Chan's pairwise update, which never subtracts two large sums. `at` is the slot's first index. */
export function mergeInto(
  sums: Sums,
  at: number,
  weight: number,
  mean: number,
  spread: number,
  least: number,
  greatest: number,
  count: number,
): void {
  if (weight === 0) return;
  const before = sums[at + WEIGHT];
  const share = weight / (before + weight);
  const step = mean - sums[at + MEAN];
  sums[at + WEIGHT] += weight;
  sums[at + MEAN] += step * share;
  sums[at + SPREAD] += before === 0 ? spread : spread + step * step * before * share;
  if (before === 0 || least < sums[at + LEAST]) sums[at + LEAST] = least;
  if (before === 0 || greatest > sums[at + GREATEST]) sums[at + GREATEST] = greatest;
  sums[at + COUNT] += count;
}

/** Adds one step's sums, for every region, to a period of which the step takes `share`. */
export function addStep(periods: Sums, period: number, step: Sums, share: number): void {
  const first = period * step.length;
  for (let at = 0; at < step.length; at += FIELDS) {
    const weight = step[at + WEIGHT] * share;
    mergeInto(
      periods,
      first + at,
      weight,
      step[at + MEAN],
      step[at + SPREAD] * share,
      step[at + LEAST],
      step[at + GREATEST],
      step[at + COUNT],
    );
    periods[first + at + MISSING] += step[at + MISSING] * share;
    periods[first + at + EXCLUDED] += step[at + EXCLUDED] * share;
  }
}
