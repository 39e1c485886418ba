import { createHash } from "node:crypto";
import { getOrCreate } from "../../arrays.ts";
import type { Cells } from "../../geometry/cells.ts";
import type { Shape } from "../../geometry/shape.ts";
import type { Weights } from "../../geometry/weights.ts";
import { yieldToEventLoop } from "../../turns.ts";
import { keptWeights, weightsOf } from "../variables/cell-variable.ts";
import type { Weighting } from "../variables/variable.ts";
import { type Entry, methodDigest, type Store } from "./store.ts";

/** What tells a dataset's cells from any others. Those that a question makes for itself have none. */
export const cellKeys = new WeakMap<Cells, string>();

const shapeKeys = new WeakMap<Shape, string>();

export const shapeKey = (shape: Shape): string =>
  getOrCreate(shapeKeys, shape, () => {
    const hash = createHash("sha256");
    for (const ring of shape.flat()) {
      const numbers = new Float64Array(2 * ring.length + 1).fill(Infinity);
      for (let i = 0; i < ring.length; i++) {
        numbers[2 * i] = ring[i][0];
        numbers[2 * i + 1] = ring[i][1];
      }
      hash.update(numbers);
    }
    return hash.digest("base64url").slice(0, 24);
  });

function entryOf({ runs, values, total }: Weights): Entry<{ total: number; runs: number }> {
  const numbers = new Float64Array(runs.length + values.length);
  numbers.set(runs);
  numbers.set(values, runs.length);
  return { note: { total, runs: runs.length }, numbers };
}

/** Has `weightsOf` know these shapes: from the store where it has them, and otherwise computed and stored. */
export async function recallWeights(
  store: Store,
  dataset: string,
  cells: Cells,
  shapes: Shape[],
  weighting: Weighting,
): Promise<void> {
  const [known, own] = [keptWeights(cells, weighting), cellKeys.get(cells)];
  const lacking = shapes.filter((shape) => !known.has(shape));
  if (!own || lacking.length === 0) return;
  const keys = lacking.map((shape) => `weights ${methodDigest()} ${own} ${weighting} ${shapeKey(shape)}`);
  const fresh = new Map<string, Entry>();
  for (const [i, entry] of (await store.get<{ total: number; runs: number }>(keys)).entries()) {
    await yieldToEventLoop();
    if (!entry) fresh.set(keys[i], entryOf(weightsOf(cells, lacking[i], weighting)));
    else {
      const { note, numbers } = entry;
      known.set(lacking[i], {
        total: note.total,
        runs: Int32Array.from(numbers.subarray(0, note.runs)),
        values: numbers.subarray(note.runs),
      });
    }
  }
  await store.put(dataset, fresh);
}
