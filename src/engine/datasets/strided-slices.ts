import { groupBy } from "../../arrays.ts";
import type { Slice } from "../../sources/array-source.ts";

/** Covers sorted indices with slices, extending each slice for as long as its stride holds. */
function greedySlices(indices: number[]): Slice[] {
  const slices: Slice[] = [];
  for (const index of indices) {
    const last = slices.at(-1);
    if (last?.count === 1) last.stride = index - last.start;
    if (last && index === last.start + last.count * last.stride) last.count++;
    else slices.push({ start: index, count: 1, stride: 1 });
  }
  return slices;
}

/**
 * Returns a small number of strided slices that cover exactly these indices. For example, January to March of thirty
 * years of months becomes three slices with a stride of 12, not thirty slices with a stride of 1.
 */
export function toStridedSlices(indices: number[]): Slice[] {
  const sorted = indices.toSorted((a, b) => a - b);
  const byRun = greedySlices(sorted);
  const runStarts = sorted.filter((index, i) => i > 0 && index !== sorted[i - 1] + 1);
  if (byRun.length <= 2 || runStarts.length < 2) return byRun;
  const cycleLength = runStarts[1] - runStarts[0];
  const byCycle = [...groupBy(sorted, (index) => index % cycleLength).values()].flatMap(greedySlices);
  return byCycle.length < byRun.length ? byCycle : byRun;
}
