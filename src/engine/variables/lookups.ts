import { groupBy, range } from "../../arrays.ts";
import type { Window } from "../../cf/field.ts";
import { inOrder } from "../../in-order.ts";
import type { CellReader } from "../reading/cell-reader.ts";
import { inPieces, piece } from "../reading/checkpoints.ts";
import type { ReadContext } from "../reading/context.ts";
import { type Depth, valueAt } from "../reading/depth.ts";
import { Scattered } from "../reading/scattered.ts";
import { cellsIn } from "../reading/windows.ts";
import type { VariableWithCells } from "./variable.ts";

/** Single values to read, in any order. The lists run alike. */
export interface Lookups {
  steps: number[];
  cells: number[];
  /** Metres, for a reader with profiles. */
  depths?: number[];
}

interface Read {
  steps: number[];
  window: Window;
  /** For each step, the lookups that it answers. */
  asked: number[][];
  placeOf(cell: number): number;
}

const MOST_STEPS = 10_000;

/** Steps are read together where that costs little more: at fixed sites, or where they are stored together. */
async function planLookups(
  reader: CellReader,
  columns: number,
  { steps, cells }: Lookups,
  depth: Depth | undefined,
): Promise<{ reads: Iterable<Read>; readsAtOnce: number }> {
  const byStep = groupBy(range(steps.length), (i) => steps[i]);
  const rising = [...byStep.keys()].sort((a, b) => a - b);
  const costs = await reader.costs(rising[0], depth);
  const isStoredTogether = (costs.chunk?.steps ?? 1) > 1;
  const size = isStoredTogether ? (costs.chunk?.steps as number) : Math.min(costs.stepsPerRequest, MOST_STEPS);
  function* readsOf(batch: number[]): Generator<Read> {
    const asked = batch.map((step) => byStep.get(step) as number[]);
    const wanted = asked.flat().map((i) => cells[i]);
    const scattered = new Scattered(wanted, columns, costs, batch.length);
    if (batch.length > 1 && !isStoredTogether && scattered.cellCount * batch.length > 2 * wanted.length) {
      const half = batch.length >> 1;
      yield* readsOf(batch.slice(0, half));
      yield* readsOf(batch.slice(half));
      return;
    }
    const reads = scattered.windows.map(
      (window, w): Read => ({ steps: [], window, asked: [], placeOf: (cell) => scattered.placeOf(cell, w) }),
    );
    for (const [b, step] of batch.entries()) {
      for (const i of asked[b]) {
        const read = reads[scattered.windowOf(cells[i])];
        if (read.steps.at(-1) !== step) read.asked[read.steps.push(step) - 1] = [];
        read.asked[read.asked.length - 1].push(i);
      }
    }
    yield* reads;
  }
  function* reads(): Generator<Read> {
    for (const batch of reader.batches(rising, size)) yield* readsOf(batch);
  }
  return { reads: reads(), readsAtOnce: costs.readsAtOnce };
}

/** Groups the lookups by file, step and chunk, so that each is read once. NaN is no value. */
async function readLookups(
  reader: CellReader,
  columns: number,
  lookups: Lookups,
  reading: ReadContext,
): Promise<Float64Array> {
  const { cells, depths } = lookups;
  const values = new Float64Array(cells.length).fill(Number.NaN);
  if (cells.length === 0) return values;
  const depth = depths && {
    range: { from: depths.reduce((a, b) => Math.min(a, b)), to: depths.reduce((a, b) => Math.max(a, b)) },
  };
  const { reads, readsAtOnce } = await planLookups(reader, columns, lookups, depth);
  let scratch = new Float64Array();
  const answer = async ({ steps, window, asked, placeOf }: Read): Promise<void> => {
    if (depth && reader.profiles) {
      for (const [s, profiles] of (await reader.profiles(steps, window, depth)).entries()) {
        const profileOf = profiles?.();
        if (profileOf) for (const i of asked[s]) values[i] = valueAt(profileOf(placeOf(cells[i])), depths[i]);
      }
    } else {
      for (const [s, plane] of (await reader.read(steps, window)).entries()) {
        if (plane?.valueAt) {
          for (const i of asked[s]) values[i] = plane.valueAt(placeOf(cells[i]));
          continue;
        }
        if (scratch.length < cellsIn(window)) scratch = new Float64Array(cellsIn(window));
        const numbers = plane?.(scratch.subarray(0, cellsIn(window)));
        if (numbers) for (const i of asked[s]) values[i] = numbers[placeOf(cells[i])];
      }
    }
    reading.advance?.(asked.reduce((sum, { length }) => sum + length, 0) / cells.length);
  };
  for await (const _ of inOrder(reads, readsAtOnce, answer)) reading.access.signal?.throwIfAborted();
  return values;
}

/** The same, in pieces along time where it is part of a job. */
export async function lookUp(
  reader: CellReader,
  { cells: { columns }, open }: VariableWithCells,
  lookups: Lookups,
  reading: ReadContext,
): Promise<Float64Array> {
  if (!reading.checkpoint) return readLookups(reader, columns, lookups, reading);
  const { steps, cells, depths } = lookups;
  const [byStep, values] = [groupBy(range(steps.length), (i) => steps[i]), new Float64Array(steps.length)];
  for (const some of inPieces([...byStep.keys()].sort((a, b) => a - b))) {
    const places = some.flatMap((step) => byStep.get(step) as number[]);
    const pick = (list: number[]): number[] => places.map((i) => list[i]);
    const own = { steps: pick(steps), cells: pick(cells), depths: depths && pick(depths) };
    const advance = (share: number): void => reading.advance?.((share * places.length) / steps.length);
    const found = await piece({ ...reading, advance }, [some, Float64Array.from(own.cells)], (within) => {
      // A reader of its own, so that its warnings and sources are kept with the piece.
      const ownReader = open(within);
      return readLookups(ownReader, columns, own, within).finally(() => ownReader.close());
    });
    for (const [i, place] of places.entries()) values[place] = found[i];
  }
  return values;
}
