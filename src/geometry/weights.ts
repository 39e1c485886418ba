/** A cell counts either by its area inside a region, or once if its centre lies inside. */
export type Weighting = "AREA" | "CELL_CENTER";

/** One region's row of the sparse weight matrix. */
export interface Weights {
  /** Pairs of first cell and length. A run never leaves its row of cells. */
  runs: Int32Array;
  /** A weight for each cell of the runs, in order. */
  values: Float64Array;
  total: number;
}

/** An overlap under this share of a cell is rounding, not area. */
export const LEAST_OVERLAP = 1e-9;

export class WeightsBuilder {
  readonly #columns: number;
  #runs: number[] = [];
  #values = new Float64Array(256);
  #length = 0;
  #next = -1;
  #total = 0;

  constructor(columns: number) {
    this.#columns = columns;
  }

  add(cell: number, weight: number): void {
    if (cell === this.#next && cell % this.#columns !== 0) this.#runs[this.#runs.length - 1]++;
    else this.#runs.push(cell, 1);
    if (this.#length === this.#values.length) {
      const grown = new Float64Array(this.#length * 2);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.#length++] = weight;
    this.#total += weight;
    this.#next = cell + 1;
  }

  finish(): Weights {
    return { runs: Int32Array.from(this.#runs), values: this.#values.slice(0, this.#length), total: this.#total };
  }
}

/** The cell of each weight. */
export function weighedCells({ runs }: Weights): number[] {
  const cells: number[] = [];
  for (let run = 0; run < runs.length; run += 2) for (let i = 0; i < runs[run + 1]; i++) cells.push(runs[run] + i);
  return cells;
}
