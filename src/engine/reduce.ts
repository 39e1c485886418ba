import { type Histogram, tally } from "./histogram.ts";
import { FIELDS, mergeInto, type Sums } from "./sums.ts";
import type { Patch } from "./windows.ts";

/** Adds a patch's values to its region's sums. NaN is no value. */
export function reducePatch(
  { region, runs, weights }: Patch,
  values: Float64Array,
  sums: Sums,
  needsSpread: boolean,
): void {
  let weight = 0;
  let total = 0;
  let count = 0;
  // Summing about the first value gives a single or constant value back exactly.
  let origin = 0;
  for (let run = 0; run < runs.length; run += 3) {
    for (let cell = runs[run], at = runs[run + 1], end = cell + runs[run + 2]; cell < end; cell++, at++) {
      const x = values[cell];
      if (Number.isNaN(x)) continue;
      if (count++ === 0) origin = x;
      weight += weights[at];
      total += weights[at] * (x - origin);
    }
  }
  if (count === 0) return;
  const mean = origin + total / weight;
  if (!needsSpread) {
    mergeInto(sums, region * FIELDS, weight, mean, 0, mean, mean, count);
    return;
  }

  // Deviations from the mean are summed in a second pass, so that nothing cancels.
  let spread = 0;
  let least = Infinity;
  let greatest = -Infinity;
  for (let run = 0; run < runs.length; run += 3) {
    for (let cell = runs[run], at = runs[run + 1], end = cell + runs[run + 2]; cell < end; cell++, at++) {
      const x = values[cell];
      if (Number.isNaN(x)) continue;
      spread += weights[at] * (x - mean) * (x - mean);
      if (x < least) least = x;
      if (x > greatest) greatest = x;
    }
  }
  mergeInto(sums, region * FIELDS, weight, mean, least === greatest ? 0 : spread, least, greatest, count);
}

export function tallyPatch({ runs, weights }: Patch, values: Float64Array, histogram: Histogram): void {
  for (let run = 0; run < runs.length; run += 3) {
    for (let cell = runs[run], at = runs[run + 1], end = cell + runs[run + 2]; cell < end; cell++, at++) {
      if (!Number.isNaN(values[cell])) tally(histogram, values[cell], weights[at]);
    }
  }
}
