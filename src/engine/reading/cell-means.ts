import { range } from "../../arrays.ts";
import type { Window } from "../../cf/field.ts";
import { mapInOrder } from "../../in-order.ts";
import type { CellCosts } from "./cell-reader.ts";
import { SparseWindows } from "./sparse-windows.ts";
import { windowCellCount } from "./windows.ts";

/** Converts an index within a window to the number of that cell in a grid that is `columns` wide. */
export const cellAtWindowIndex = (window: Window, index: number, columns: number): number =>
  (window.row + Math.floor(index / window.columns)) * columns + window.column + (index % window.columns);

/**
 * Computes each cell of a window as the mean of some source cells in another layout. For example, a mesh element may be
 * the mean of its nodes.
 */
export class CellMeans {
  readonly #sourceWindows: SparseWindows;
  readonly #readsAtOnce: number;
  /** The number of source cells for each cell of the window. */
  readonly #counts: Int32Array;
  /** Two numbers for each source cell: which of `windows` holds it, and its index within that window. */
  readonly #sources: Int32Array;

  constructor(
    window: Window,
    columns: number,
    sourcesOf: (cell: number) => number[],
    sourceColumns: number,
    costs: CellCosts,
  ) {
    const sourceCells: number[] = [];
    this.#counts = Int32Array.from(range(windowCellCount(window)), (index) => {
      const sources = sourcesOf(cellAtWindowIndex(window, index, columns));
      sourceCells.push(...sources);
      return sources.length;
    });
    this.#sourceWindows = new SparseWindows(sourceCells, sourceColumns, costs);
    this.#readsAtOnce = costs.readsAtOnce;
    this.#sources = new Int32Array(2 * sourceCells.length);
    for (const [i, cell] of sourceCells.entries()) {
      this.#sources[2 * i] = this.#sourceWindows.windowOf(cell);
      this.#sources[2 * i + 1] = this.#sourceWindows.indexInWindow(cell, this.#sources[2 * i]);
    }
  }

  /** The windows of the source layout that must be read. */
  get windows(): Window[] {
    return this.#sourceWindows.windows;
  }

  readAll<Part>(read: (window: Window) => Promise<Part>): Promise<Part[]> {
    return mapInOrder(this.windows, this.#readsAtOnce, read);
  }

  /** Returns the means, given the values of each of `windows`. Source cells without a value are left out of a mean. */
  computeMeans(planes: Float64Array[], into: Float64Array = new Float64Array(this.#counts.length)): Float64Array {
    const sources = this.#sources;
    for (let index = 0, offset = 0; index < into.length; index++) {
      let sum = 0;
      let count = 0;
      for (const end = offset + 2 * this.#counts[index]; offset < end; offset += 2) {
        const value = planes[sources[offset]][sources[offset + 1]];
        if (Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
      into[index] = sum / count;
    }
    return into;
  }
}
