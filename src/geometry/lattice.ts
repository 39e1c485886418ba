import { firstWhere, getOrCreate } from "../arrays.ts";
import { type GridAxis, intervalAt } from "./grid-axis.ts";
import { GridClipper, type Sweep } from "./grid-clipper.ts";
import { boxRing, type Polygon, type Ring, ringBox } from "./shape.ts";
import { type Weights, WeightsBuilder } from "./weights.ts";

/** A polygon in the lattice's own coordinates, once moved along x by `shift`. */
export interface Placed {
  polygon: Polygon;
  shift: number;
}

/** Returns the edges of a row or column. A column that the seam cuts has two intervals. */
function intervalsOf({ indices, edges }: GridAxis, index: number): [low: number, high: number][] {
  return [...new Set([indices.indexOf(index), indices.lastIndexOf(index)])]
    .filter((i) => i >= 0)
    .map((i) => [edges[i], edges[i + 1]]);
}

/** Rows and columns in any plane: that of longitude and latitude, or a projection's. */
export class Lattice {
  readonly x: GridAxis;
  readonly y: GridAxis;
  readonly #columns: number;
  readonly #clipper: GridClipper;

  /** `columns` is the stored array's row length, and `sweep` measures area in the plane. */
  constructor(x: GridAxis, y: GridAxis, columns: number, sweep: Sweep) {
    this.x = x;
    this.y = y;
    this.#columns = columns;
    this.#clipper = new GridClipper(x, y, sweep);
  }

  overlaps(polygons: Placed[]): Weights {
    for (const { polygon, shift } of polygons) for (const ring of polygon) this.#clipper.addRing(ring, shift);
    return this.#clipper.finish(this.#columns);
  }

  /** A centre on a shared edge goes to the polygon east or north of it. One at `top` has none north of it, and stays. */
  centresIn(polygons: Placed[], top = Infinity): Weights {
    const reach = ({ centres }: GridAxis, value: number): number =>
      firstWhere(centres.length, (index) => centres[index] >= value);
    const crossings = new Map<number, number[]>();
    for (const { polygon, shift } of polygons) {
      for (const ring of polygon) {
        for (let i = 1; i < ring.length; i++) {
          const [low, high] = ring[i][1] > ring[i - 1][1] ? [ring[i - 1], ring[i]] : [ring[i], ring[i - 1]];
          const end = reach(this.y, high[1] === top && low[1] < top ? Infinity : high[1]);
          for (let row = reach(this.y, low[1]); row < end; row++) {
            const along = (this.y.centres[row] - low[1]) / (high[1] - low[1]);
            getOrCreate(crossings, row, () => []).push(low[0] + along * (high[0] - low[0]) + shift);
          }
        }
      }
    }
    const builder = new WeightsBuilder(this.#columns);
    for (const [row, xs] of crossings) {
      const storedRow = this.y.indices[row];
      xs.sort((a, b) => a - b);
      for (let i = 0; i < xs.length && storedRow >= 0; i += 2) {
        for (const column of this.x.indices.subarray(reach(this.x, xs[i]), reach(this.x, xs[i + 1]))) {
          if (column >= 0) builder.add(storedRow * this.#columns + column, 1);
        }
      }
    }
    return builder.finish();
  }

  estimate(polygons: Placed[]): number {
    let cells = 0;
    for (const { polygon, shift } of polygons) {
      const [left, bottom, right, top] = ringBox(polygon[0]);
      cells +=
        (intervalAt(this.x, right + shift) - intervalAt(this.x, left + shift) + 1) *
        (intervalAt(this.y, top) - intervalAt(this.y, bottom) + 1);
    }
    return cells;
  }

  /** Returns the rectangles that make up a cell, in the lattice's own coordinates. */
  ringsOf(cell: number): Ring[] {
    return intervalsOf(this.y, Math.floor(cell / this.#columns)).flatMap(([bottom, top]) =>
      intervalsOf(this.x, cell % this.#columns).map(([left, right]) => boxRing([left, bottom, right, top])),
    );
  }

  /** -1 where there is none. The lattice's outer edges belong to it. */
  cellAt(x: number, y: number): number {
    const [column, row] = [indexAt(this.x, x), indexAt(this.y, y)];
    return column < 0 || row < 0 ? -1 : row * this.#columns + column;
  }
}

export const indexAt = (axis: GridAxis, value: number): number =>
  axis.indices[intervalAt(axis, value) - Number(value === axis.edges[axis.edges.length - 1])] ?? -1;
