import { firstWhere, groupBy, range } from "../../arrays.ts";
import type { Chunking, Window } from "../../cf/field.ts";
import { WeightsBuilder } from "../../geometry/weights.ts";
import type { CellCosts } from "./cell-reader.ts";
import { boundingWindow, planWindows, snapToChunk } from "./windows.ts";

/** Covers cells that may lie far apart with windows that include few of the cells between them. */
export class SparseWindows {
  readonly windows: Window[] = [];
  /** The distinct cells, in ascending order. */
  readonly #cells: Int32Array;
  readonly #windowIndexes: Int32Array;
  readonly #columns: number;

  /** `steps` is the number of steps for which each window will be read at once. */
  constructor(cells: ArrayLike<number>, columns: number, costs: CellCosts, steps = 1) {
    this.#cells = Int32Array.from(cells)
      .sort()
      .filter((cell, i, all) => cell !== all[i - 1]);
    this.#windowIndexes = new Int32Array(this.#cells.length);
    this.#columns = columns;
    const { chunk, levels = 1 } = costs;
    // A chunk is decompressed whole anyway, so each chunk gets one window, unless that would take too much memory.
    if (chunk && chunk.rows * chunk.columns * levels * steps <= 16 * costs.valuesPerRead) this.#groupByChunk(chunk);
    else this.#groupByDistance(costs, steps * levels);
  }

  #groupByChunk(chunk: Chunking): void {
    const { rows, columns } = chunk;
    const cellWindows = Array.from(this.#cells, (cell) => ({
      row: Math.floor(cell / this.#columns),
      column: cell % this.#columns,
      rows: 1,
      columns: 1,
    }));
    const chunkOf = (i: number): number =>
      Math.floor(cellWindows[i].row / rows) * this.#columns + Math.floor(cellWindows[i].column / columns);
    for (const members of groupBy(range(cellWindows.length), chunkOf).values()) {
      for (const i of members) this.#windowIndexes[i] = this.windows.length;
      this.windows.push(snapToChunk(boundingWindow(members.map((i) => cellWindows[i])), chunk));
    }
  }

  #groupByDistance(costs: CellCosts, valuesPerCell: number): void {
    const builder = new WeightsBuilder(this.#columns);
    for (const cell of this.#cells) builder.add(cell, 1);
    const limits = {
      maxGapCells: costs.maxGapValues / valuesPerCell,
      maxCells: Math.ceil(costs.valuesPerRead / valuesPerCell),
      chunkRows: 1,
      chunkColumns: 1,
    };
    for (const { window, runs } of planWindows([builder.finish()], this.#columns, limits)) {
      for (const { firstWeight, columns } of runs)
        this.#windowIndexes.fill(this.windows.length, firstWeight, firstWeight + columns);
      this.windows.push(window);
    }
  }

  get cellCount(): number {
    return this.#cells.length;
  }

  /** Returns the index in `windows` of the window that holds a cell. */
  windowOf(cell: number): number {
    const cells = this.#cells;
    return this.#windowIndexes[firstWhere(cells.length, (i) => cells[i] >= cell)];
  }

  /** Returns a cell's index among the values of the window numbered `window`. */
  indexInWindow(cell: number, window: number): number {
    const { row, column, columns } = this.windows[window];
    return (Math.floor(cell / this.#columns) - row) * columns + (cell % this.#columns) - column;
  }
}
