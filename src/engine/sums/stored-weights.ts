import type { Cells } from "../../geometry/cells.ts";
import type { Shape } from "../../geometry/shape.ts";
import type { Weights } from "../../geometry/weights.ts";
import { yieldToEventLoop } from "../../turns.ts";
import type { Weighting } from "../variables/variable.ts";
import { type Entry, methodDigest, type Store } from "./store.ts";

function entryOf({ runs, values, total }: Weights): Entry<{ total: number; runs: number }> {
  const numbers = new Float64Array(runs.length + values.length);
  numbers.set(runs);
  numbers.set(values, runs.length);
  return { note: { total, runs: runs.length }, numbers };
}

/** Loads these shapes' weights from the store into the cells' cache, computing and saving any that are absent. */
export async function recallWeights(
  store: Store,
  dataset: string,
  cells: Cells,
  shapes: Shape[],
  weighting: Weighting,
): Promise<void> {
  const { storeKey, weights } = cells;
  const lacking = shapes.filter((shape) => !weights.has(shape, weighting));
  if (!storeKey || lacking.length === 0) return;
  const keys = lacking.map(
    (shape) => `weights ${methodDigest()} ${storeKey} ${weighting} ${store.hashes.ofShape(shape)}`,
  );
  const fresh = new Map<string, Entry>();
  for (const [i, entry] of (await store.get<{ total: number; runs: number }>(keys)).entries()) {
    await yieldToEventLoop();
    if (!entry) fresh.set(keys[i], entryOf(weights.of(lacking[i], weighting)));
    else {
      const { note, numbers } = entry;
      weights.set(lacking[i], weighting, {
        total: note.total,
        runs: Int32Array.from(numbers.subarray(0, note.runs)),
        values: numbers.subarray(note.runs),
      });
    }
  }
  await store.put(dataset, fresh);
}
