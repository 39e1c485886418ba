import { groupBy } from "../../arrays.ts";
import type { Slice } from "../../sources/array-source.ts";

function greedy(indices: number[]): Slice[] {
  const slices: Slice[] = [];
  for (const index of indices) {
    const last = slices.at(-1);
    if (last?.count === 1) last.stride = index - last.start;
    if (last && index === last.start + last.count * last.stride) last.count++;
    else slices.push({ start: index, count: 1, stride: 1 });
  }
  return slices;
}

/** Few strided slices that cover exactly the indices: January to March of thirty years is three, not thirty. */
export function progressions(indices: number[]): Slice[] {
  const rising = indices.toSorted((a, b) => a - b);
  const inRuns = greedy(rising);
  const runStarts = rising.filter((index, i) => i > 0 && index !== rising[i - 1] + 1);
  if (inRuns.length <= 2 || runStarts.length < 2) return inRuns;
  const cycle = runStarts[1] - runStarts[0];
  const inCycles = [...groupBy(rising, (index) => index % cycle).values()].flatMap(greedy);
  return inCycles.length < inRuns.length ? inCycles : inRuns;
}
