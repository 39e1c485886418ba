import { range } from "../../arrays.ts";
import type { Window } from "../../cf/field.ts";
import { mapInOrder } from "../../in-order.ts";
import type { CellCosts } from "./cell-reader.ts";
import { Scattered } from "./scattered.ts";
import { cellsIn } from "./windows.ts";

export const cellOf = (window: Window, place: number, columns: number): number =>
  (window.row + Math.floor(place / window.columns)) * columns + window.column + (place % window.columns);

/** For each cell of a window, the mean of some cells of another layout: of an element's nodes, for one. */
export class CellMeans {
  readonly #scattered: Scattered;
  readonly #readsAtOnce: number;
  readonly #counts: Int32Array;
  /** Pairs of window and place. */
  readonly #sources: Int32Array;

  constructor(
    window: Window,
    columns: number,
    sourcesOf: (cell: number) => number[],
    sourceColumns: number,
    costs: CellCosts,
  ) {
    const cells: number[] = [];
    this.#counts = Int32Array.from(range(cellsIn(window)), (place) => {
      const before = cells.length;
      return cells.push(...sourcesOf(cellOf(window, place, columns))) - before;
    });
    this.#scattered = new Scattered(cells, sourceColumns, costs);
    this.#readsAtOnce = costs.readsAtOnce;
    this.#sources = new Int32Array(2 * cells.length);
    for (const [i, cell] of cells.entries()) {
      this.#sources[2 * i] = this.#scattered.windowOf(cell);
      this.#sources[2 * i + 1] = this.#scattered.placeOf(cell, this.#sources[2 * i]);
    }
  }

  get windows(): Window[] {
    return this.#scattered.windows;
  }

  readAll<Part>(read: (window: Window) => Promise<Part>): Promise<Part[]> {
    return mapInOrder(this.windows, this.#readsAtOnce, read);
  }

  /** `planes` has one for each of `windows`. Sources without a value drop out. */
  of(planes: Float64Array[], into: Float64Array = new Float64Array(this.#counts.length)): Float64Array {
    const sources = this.#sources;
    for (let place = 0, at = 0; place < into.length; place++) {
      let [sum, count] = [0, 0];
      for (const end = at + 2 * this.#counts[place]; at < end; at += 2) {
        const value = planes[sources[at]][sources[at + 1]];
        if (Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
      into[place] = sum / count;
    }
    return into;
  }
}
