import { LRUCache } from "lru-cache";
import { kept, range } from "../arrays.ts";
import type { Window } from "../cf/field.ts";
import type { Timeline } from "../cf/timeline.ts";
import type { Cells } from "../geometry/cells.ts";
import type { CellReader, Plane } from "./cell-reader.ts";
import type { CellVariable } from "./cell-variable.ts";
import { ownPeriods } from "./periods.ts";
import { stepShares } from "./step-shares.ts";
import type { Reading } from "./variable.ts";
import { cellsIn } from "./windows.ts";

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

/** A variable without time, or a coarser one, repeats over the frame's steps. */
function retimed(reader: CellReader, ownSteps: (number | undefined)[]): CellReader {
  const recent = new LRUCache<string, Promise<(Plane | undefined)[]>>({ maxSize: KEPT_VALUES });
  return {
    ...reader,
    costs: (step) => reader.costs(ownSteps[step] ?? 0),
    batches: (steps, size) =>
      range(Math.ceil(steps.length / Math.min(size, steps.length))).map((i) =>
        steps.slice(i * Math.min(size, steps.length), (i + 1) * size),
      ),
    async read(steps, window) {
      const needed = [...new Set(steps.flatMap((step) => ownSteps[step] ?? []))].sort((a, b) => a - b);
      const planes = new Map<number | undefined, Plane | undefined>();
      for (const batch of reader.batches(needed, Infinity)) {
        const key = JSON.stringify([batch, window]);
        const reading = recent.get(key) ?? reader.read(batch, window);
        recent.set(key, reading, { size: batch.length * cellsIn(window) });
        for (const [i, plane] of (await reading).entries()) planes.set(batch[i], plane);
      }
      return steps.map((step) => planes.get(ownSteps[step]));
    },
  };
}

/** Each of the frame's cells takes the value of the variable's cell that holds its centre. */
function regridded(reader: CellReader, own: Cells, cells: Cells): CellReader {
  const lookups = new WeakMap<Window, { source: Window; places: Int32Array }>();
  const lookUp = ({ row, column, rows, columns }: Window): { source: Window; places: Int32Array } => {
    const found = Int32Array.from({ length: rows * columns }, (_, i) => {
      const [lon, lat] = cells.centreOf((row + Math.floor(i / columns)) * cells.columns + column + (i % columns));
      return own.cellAt(lon, lat);
    });
    let [top, left, bottom, right] = [own.rows - 1, own.columns - 1, 0, 0];
    for (const cell of found.filter((cell) => cell >= 0)) {
      const [j, i] = [Math.floor(cell / own.columns), cell % own.columns];
      [top, left, bottom, right] = [Math.min(top, j), Math.min(left, i), Math.max(bottom, j), Math.max(right, i)];
    }
    const source = {
      row: top,
      column: left,
      rows: Math.max(1, bottom - top + 1),
      columns: Math.max(1, right - left + 1),
    };
    return {
      source,
      places: found.map((cell) =>
        cell < 0 ? -1 : (Math.floor(cell / own.columns) - top) * source.columns + (cell % own.columns) - left,
      ),
    };
  };
  return {
    ...reader,
    costs: async (step) => ({ ...(await reader.costs(step)), chunk: undefined }),
    async read(steps, window) {
      const { source, places } = kept(lookups, window, () => lookUp(window));
      return (await reader.read(steps, source)).map(
        (plane): Plane | undefined =>
          plane &&
          ((into) => {
            const values = plane(new Float64Array(cellsIn(source)));
            for (let i = 0; i < places.length; i++) into[i] = places[i] < 0 ? Number.NaN : values[places[i]];
            return into;
          }),
      );
    },
  };
}

/** Reads a variable on a frame's cells and steps. */
export function openOn(frame: Frame, variable: CellVariable, reading: Reading): CellReader {
  const own = variable.open(reading);
  let reader: CellReader = {
    costs: (step) => own.costs(step),
    batches: (...args) => own.batches(...args),
    read: (...args) => own.read(...args),
    close: () => own.close(),
  };
  if (frame.timeline && frame.timeline !== variable.timeline)
    reader = retimed(reader, stepsFor(variable.timeline, frame.timeline));
  return frame.cells === variable.cells ? reader : regridded(reader, variable.cells, frame.cells);
}

/** A reader of what `compute` makes of other readers' planes. It writes its result over the first's. */
export function combined(readers: CellReader[], compute: (planes: Float64Array[]) => Float64Array): CellReader {
  return {
    costs: (step) => readers[0].costs(step),
    batches: (steps, size) => readers[0].batches(steps, size),
    async read(steps, window) {
      const inputs = await Promise.all(readers.map((reader) => reader.read(steps, window)));
      return steps.map((_, i): Plane | undefined => {
        const planes = inputs.flatMap((planes) => planes[i] ?? []);
        return planes.length < inputs.length
          ? undefined
          : (into) => compute(planes.map((plane, n) => plane(n === 0 ? into : new Float64Array(into.length))));
      });
    },
    close: async () => void (await Promise.all(readers.map((reader) => reader.close()))),
  };
}
