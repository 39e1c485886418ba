import { firstWhere, groupBy, range } from "../../arrays.ts";
import type { Chunking, Window } from "../../cf/field.ts";
import { WeightsBuilder } from "../../geometry/weights.ts";
import type { CellCosts } from "./cell-reader.ts";
import { around, planWindows, snapped } from "./windows.ts";

/** Windows that hold some cells which may lie far apart, and little of what lies between them. */
export class Scattered {
  readonly windows: Window[] = [];
  readonly #cells: Int32Array;
  readonly #windowOf: Int32Array;
  readonly #columns: number;

  /** `steps` is how many each window is read for at once. */
  constructor(cells: ArrayLike<number>, columns: number, costs: CellCosts, steps = 1) {
    this.#cells = Int32Array.from(cells)
      .sort()
      .filter((cell, i, all) => cell !== all[i - 1]);
    this.#windowOf = new Int32Array(this.#cells.length);
    this.#columns = columns;
    const { chunk, levels = 1 } = costs;
    // A chunk is unpacked whole anyway, so each is one window, unless that would be too large to hold.
    if (chunk && chunk.rows * chunk.columns * levels * steps <= 16 * costs.valuesPerRead) this.#byChunk(chunk);
    else this.#byRuns(costs, steps * levels);
  }

  #byChunk(chunk: Chunking): void {
    const { rows, columns } = chunk;
    const spots = Array.from(this.#cells, (cell) => ({
      row: Math.floor(cell / this.#columns),
      column: cell % this.#columns,
      rows: 1,
      columns: 1,
    }));
    const chunkOf = (i: number): number =>
      Math.floor(spots[i].row / rows) * this.#columns + Math.floor(spots[i].column / columns);
    for (const members of groupBy(range(spots.length), chunkOf).values()) {
      for (const i of members) this.#windowOf[i] = this.windows.length;
      this.windows.push(snapped(around(members.map((i) => spots[i])), chunk));
    }
  }

  #byRuns({ requestWorth, valuesPerRead }: CellCosts, each: number): void {
    const builder = new WeightsBuilder(this.#columns);
    for (const cell of this.#cells) builder.add(cell, 1);
    const limits = {
      requestWorth: requestWorth / each,
      mostCells: Math.ceil(valuesPerRead / each),
      chunkRows: 1,
      chunkColumns: 1,
    };
    for (const { window, runs } of planWindows([builder.finish()], this.#columns, limits)) {
      for (const { weightAt, columns } of runs) this.#windowOf.fill(this.windows.length, weightAt, weightAt + columns);
      this.windows.push(window);
    }
  }

  get cellCount(): number {
    return this.#cells.length;
  }

  windowOf(cell: number): number {
    const cells = this.#cells;
    return this.#windowOf[firstWhere(cells.length, (i) => cells[i] >= cell)];
  }

  /** Where a cell lies among its window's values. */
  placeOf(cell: number, window: number): number {
    const { row, column, columns } = this.windows[window];
    return (Math.floor(cell / this.#columns) - row) * columns + (cell % this.#columns) - column;
  }
}
