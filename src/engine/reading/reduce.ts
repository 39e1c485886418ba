import { type Kernels, kernelsWith, OVERRUN } from "../../kernels/kernels.ts";
import { type Histogram, tally } from "./histogram.ts";
import { FIELDS, mergeInto, type Sums } from "./partial-sums.ts";
import type { Patch } from "./windows.ts";

// The kernels write their results at the start of memory, and the plane follows.
const PLANE = 64;
const RUN_BYTES = 12;

// A memory is slow to make, so a small one is kept for the next question.
const MOST_KEPT_BYTES = 32 * 2 ** 20;
let spare: Kernels | undefined;

const aligned = (bytes: number): number => Math.ceil(bytes / 16) * 16;

function cellsOf({ runs }: Patch): number {
  let count = 0;
  for (let run = 2; run < runs.length; run += 3) count += runs[run];
  return count;
}

/** Holds a plane of values and the patches' weights where the kernels can reach them. */
export class Reducer {
  /** Where the values to reduce are to be put. */
  readonly plane: Float64Array;
  readonly #kernels: Kernels;
  readonly #doubles: Float64Array;
  readonly #words: Uint32Array;
  readonly #runsAt = new Map<Patch, number>();
  /** Where a patch goes that was not there from the start. */
  readonly #free: number;

  /** With `changesWeights`, there is room for a patch whose weights were changed and whose runs were cut. */
  constructor(patches: Patch[], cells: number, changesWeights: boolean) {
    let end = aligned(PLANE + 8 * cells + OVERRUN);
    for (const patch of patches) {
      this.#runsAt.set(patch, end);
      end += aligned(patch.runs.byteLength) + aligned(8 * cellsOf(patch));
    }
    this.#free = end;
    const bytes = end + (changesWeights ? (8 + RUN_BYTES) * cells : 0) + 64;
    this.#kernels = spare && spare.buffer.byteLength >= bytes ? spare : kernelsWith(bytes);
    spare = undefined;
    this.#doubles = new Float64Array(this.#kernels.buffer);
    this.#words = new Uint32Array(this.#kernels.buffer);
    this.plane = this.#doubles.subarray(PLANE / 8, PLANE / 8 + cells);
    for (const [patch, at] of this.#runsAt) this.#write(patch, at);
  }

  /** The runs, and then their weights. Memory is thus read straight through, which is far quicker than here and there. */
  #write({ runs, weights }: Patch, at: number): number {
    const [words, doubles] = [this.#words, this.#doubles];
    let next = (at + aligned(runs.byteLength)) / 8;
    for (let run = 0, word = at / 4; run < runs.length; run += 3, word += 3) {
      words[word] = PLANE + 8 * runs[run];
      words[word + 1] = 8 * next;
      words[word + 2] = PLANE + 8 * (runs[run] + runs[run + 2]);
      for (let from = runs[run + 1], end = from + runs[run + 2]; from < end; from++) doubles[next++] = weights[from];
    }
    return at;
  }

  /** Adds the plane's values under a patch to its region's sums. NaN is no value. */
  add(patch: Patch, sums: Sums, needsSpread: boolean): void {
    if (patch.runs.length === 0) return;
    const kernels = this.#kernels;
    const out = this.#doubles;
    const first = this.#runsAt.get(patch) ?? this.#write(patch, this.#free);
    const last = first + 4 * patch.runs.length;
    // Summing about the first value gives a single or constant value back exactly.
    const origin = kernels.first(first, last);
    if (Number.isNaN(origin)) return;
    kernels.sum(first, last, origin);
    const weight = out[0] + out[1];
    const mean = origin + (out[2] + out[3]) / weight;
    const count = out[4] + out[5];
    if (!needsSpread) {
      mergeInto(sums, patch.region * FIELDS, weight, mean, 0, mean, mean, count);
      return;
    }
    // Deviations from the mean are summed in a second pass, so that nothing cancels.
    kernels.spread(first, last, mean);
    const least = Math.min(out[2], out[3]);
    const greatest = Math.max(out[4], out[5]);
    mergeInto(
      sums,
      patch.region * FIELDS,
      weight,
      mean,
      least === greatest ? 0 : out[0] + out[1],
      least,
      greatest,
      count,
    );
  }

  close(): void {
    if (this.#kernels.buffer.byteLength <= MOST_KEPT_BYTES) spare = this.#kernels;
  }
}

export function tallyPatch({ runs, weights }: Patch, values: Float64Array, histogram: Histogram): void {
  for (let run = 0; run < runs.length; run += 3) {
    for (let cell = runs[run], at = runs[run + 1], end = cell + runs[run + 2]; cell < end; cell++, at++) {
      if (!Number.isNaN(values[cell])) tally(histogram, values[cell], weights[at]);
    }
  }
}
