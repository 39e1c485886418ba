/** A cell counts either by its area inside a region, or once if its centre lies inside. */
export type Weighting = "AREA" | "CELL_CENTER";

/** One region's row of the sparse weight matrix. */
export interface Weights {
  /** Runs of consecutive cells, as pairs of first cell and length. A run stays within one row of the grid. */
  runs: Int32Array;
  /** The weight of each cell of the runs, in order. */
  values: Float64Array;
  total: number;
}

/** An overlap smaller than this fraction of a cell is taken for rounding error and dropped. */
export const MIN_OVERLAP_FRACTION = 1e-9;

/** Collects cells' weights one at a time, joining consecutive cells into runs. */
export class WeightsBuilder {
  readonly #columns: number;
  #runs: number[] = [];
  #values = new Float64Array(256);
  #length = 0;
  #nextCellOfRun = -1;
  #total = 0;

  constructor(columns: number) {
    this.#columns = columns;
  }

  add(cell: number, weight: number): void {
    if (cell === this.#nextCellOfRun && cell % this.#columns !== 0) this.#runs[this.#runs.length - 1]++;
    else this.#runs.push(cell, 1);
    if (this.#length === this.#values.length) {
      const grown = new Float64Array(this.#length * 2);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.#length++] = weight;
    this.#total += weight;
    this.#nextCellOfRun = cell + 1;
  }

  finish(): Weights {
    return { runs: Int32Array.from(this.#runs), values: this.#values.slice(0, this.#length), total: this.#total };
  }
}

/** Calls `visit` with each weight's row and column, and with its index in `values`. */
export function forEachWeight(
  { runs }: Weights,
  columns: number,
  visit: (row: number, column: number, index: number) => void,
): void {
  for (let run = 0, index = 0; run < runs.length; run += 2) {
    const row = Math.floor(runs[run] / columns);
    const first = runs[run] % columns;
    for (let column = first; column < first + runs[run + 1]; column++) visit(row, column, index++);
  }
}

/** Returns the cell that each weight belongs to, in the order of the weights. */
export function cellsOfWeights({ runs }: Weights): number[] {
  const cells: number[] = [];
  for (let run = 0; run < runs.length; run += 2) for (let i = 0; i < runs[run + 1]; i++) cells.push(runs[run] + i);
  return cells;
}
