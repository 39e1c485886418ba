import { LRUCache } from "lru-cache";
import { getOrCreate, range } from "../../arrays.ts";
import type { Window } from "../../cf/field.ts";
import type { Timeline } from "../../cf/timeline.ts";
import type { Cells } from "../../geometry/cells.ts";
import { CellMeans } from "../reading/cell-means.ts";
import { type CellReader, type Plane, readingBy } from "../reading/cell-reader.ts";
import type { ReadContext } from "../reading/context.ts";
import { cellsIn } from "../reading/windows.ts";
import { ownPeriods } from "../time/periods.ts";
import { stepShares } from "../time/step-shares.ts";
import type { VariableWithCells } from "./variable.ts";

/** The cells and steps on which several variables are read together. */
export interface Frame {
  cells: Cells;
  timeline?: Timeline;
}

const KEPT_VALUES = 8_000_000;

/** For each of the frame's steps, the variable's step that fills most of it; undefined where none fills half. */
function stepsFor(own: Timeline | undefined, lead: Timeline): (number | undefined)[] {
  const steps: (number | undefined)[] = [];
  for (const [step, entered] of stepShares(ownPeriods(lead, undefined, undefined), own)) {
    for (const { period, share } of entered) if (share >= 0.5) steps[period] = step;
  }
  return steps;
}

const sameSteps = (one: Timeline | undefined, other: Timeline): boolean =>
  one === other ||
  (one?.calendar === other.calendar &&
    one.steps.length === other.steps.length &&
    one.steps.every(({ start, end }, i) => start === other.steps[i].start && end === other.steps[i].end));

/** A variable without time, or a coarser one, repeats over the frame's steps. */
function retimed(reader: CellReader, ownSteps: (number | undefined)[]): CellReader {
  const recent = new LRUCache<string, Promise<(Plane | undefined)[]>>({ maxSize: KEPT_VALUES });
  async function spread<Item>(
    steps: number[],
    read: (batch: number[]) => Promise<Item[] | undefined>,
  ): Promise<(Item | undefined)[]> {
    const needed = [...new Set(steps.flatMap((step) => ownSteps[step] ?? []))].sort((a, b) => a - b);
    const items = new Map<number | undefined, Item>();
    for (const batch of reader.batches(needed, Infinity))
      for (const [i, item] of ((await read(batch)) ?? []).entries()) items.set(batch[i], item);
    return steps.map((step) => items.get(ownSteps[step]));
  }
  return {
    costs: (step, depth) => reader.costs(ownSteps[step] ?? 0, depth),
    batches: (steps, size) =>
      range(Math.ceil(steps.length / Math.min(size, steps.length))).map((i) =>
        steps.slice(i * Math.min(size, steps.length), (i + 1) * size),
      ),
    read: (steps, window) =>
      spread(steps, (batch) => {
        const key = JSON.stringify([batch, window]);
        const reading = recent.get(key) ?? reader.read(batch, window);
        recent.set(key, reading, { size: batch.length * cellsIn(window) });
        return reading;
      }),
    profiles: (steps, window, depth) => spread(steps, async (batch) => reader.profiles?.(batch, window, depth)),
    async versions(steps) {
      const own = (await reader.versions?.(steps.map((step) => ownSteps[step] ?? 0))) ?? [];
      return steps.map((step, i) => (ownSteps[step] === undefined ? "none" : own[i]));
    },
    close: () => reader.close(),
  };
}

/** Each cell takes the mean of some of the reader's. */
export function regridded(
  reader: CellReader,
  own: Cells,
  cells: Cells,
  sourcesOf: (cell: number) => number[],
): CellReader {
  const known = new WeakMap<Window, CellMeans>();
  const read: CellReader["read"] = async (steps, window) => {
    const costs = await reader.costs(steps[0]);
    const means = getOrCreate(known, window, () => new CellMeans(window, cells.columns, sourcesOf, own.columns, costs));
    const parts = await means.readAll((part) => reader.read(steps, part));
    return steps.map((_, i): Plane | undefined =>
      parts.every((planes) => planes[i])
        ? (into) =>
            means.of(
              parts.map((planes, w) => (planes[i] as Plane)(new Float64Array(cellsIn(means.windows[w])))),
              into,
            )
        : undefined,
    );
  };
  return { ...readingBy(reader, read), costs: async (step) => ({ ...(await reader.costs(step)), chunk: undefined }) };
}

/** Reads a variable on a frame's steps, and on its cells by the variable's cell that holds each one's centre. */
export function openOn({ cells, timeline }: Frame, variable: VariableWithCells, reading: ReadContext): CellReader {
  let reader = variable.open(reading);
  if (timeline && !sameSteps(variable.timeline, timeline))
    reader = retimed(reader, stepsFor(variable.timeline, timeline));
  else if (timeline && timeline !== variable.timeline) reader = retimed(reader, range(timeline.steps.length));
  if (cells === variable.cells) return reader;
  return regridded(reader, variable.cells, cells, (cell) => {
    const [lon, lat] = cells.centreOf(cell);
    return [variable.cells.cellAt(lon, lat)].filter((holder) => holder >= 0);
  });
}

/** A reader of what `compute` makes of other readers' planes. It writes its result over the first's. */
export function combined(readers: CellReader[], compute: (planes: Float64Array[]) => Float64Array): CellReader {
  const read: CellReader["read"] = async (steps, window) => {
    const inputs = await Promise.all(readers.map((reader) => reader.read(steps, window)));
    return steps.map((_, i): Plane | undefined => {
      const planes = inputs.map((planes) => planes[i]).filter((plane) => plane !== undefined);
      return planes.length < inputs.length
        ? undefined
        : (into) => compute(planes.map((plane, n) => plane(n === 0 ? into : new Float64Array(into.length))));
    });
  };
  return {
    ...readingBy(readers[0], read),
    async costs(step, depth) {
      const all = await Promise.all(readers.map((reader) => reader.costs(step, depth)));
      return all.reduce((most, costs) => ((costs.levels ?? 1) > (most.levels ?? 1) ? costs : most));
    },
    async versions(steps) {
      const all = await Promise.all(readers.map(async (reader) => (await reader.versions?.(steps)) ?? []));
      return steps.map((_, i) => (all.every((own) => own[i]) ? all.map((own) => own[i]).join("\n") : undefined));
    },
    // Each may have its steps in other files.
    batches: (steps, size) =>
      readers.reduce((batches, reader) => batches.flatMap((batch) => reader.batches(batch, size)), [steps]),
    close: async () => void (await Promise.all(readers.map((reader) => reader.close()))),
  };
}
