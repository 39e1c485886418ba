import { swept } from "./ellipsoid.ts";
import { type GridAxis, intervalAt } from "./grid-axis.ts";
import type { Ring } from "./shape.ts";
import { LEAST_OVERLAP, type Weights, WeightsBuilder } from "./weights.ts";

/** Measures an edge into `swept`, on the ellipsoid or in a plane. */
export type Sweep = (x0: number, y0: number, x1: number, y1: number) => void;

/**
 * Exact overlaps of polygons with a regular grid, in time proportional to the outline plus the cells covered.
 *
 * By Green's theorem a polygon's area is the sum, over its edges, of the signed area between the edge and any
 * meridian to the west. So each edge is cut at the grid lines, and each piece adds to its own cell the area
 * between itself and that cell's west side, and a full strip to every cell further west in its row. No polygon
 * is ever built, so vertices on grid lines, holes and slivers need no special cases.
 */
export class GridClipper {
  readonly #lon: GridAxis;
  readonly #lat: GridAxis;
  readonly #sweep: Sweep;
  readonly #rowStrips: Float64Array;
  // The pieces, as one linked list per row.
  readonly #newest: Int32Array;
  readonly #previous: number[] = [];
  readonly #columns: number[] = [];
  readonly #areas: number[] = [];
  readonly #strips: number[] = [];
  #pieces = 0;
  #lowestRow = Infinity;
  #highestRow = -1;
  // One row's sums; the spare last column takes what lies east of the grid.
  readonly #rowAreas: Float64Array;
  readonly #rowCover: Float64Array;

  constructor(lon: GridAxis, lat: GridAxis, sweep: Sweep) {
    this.#sweep = sweep;
    this.#lon = lon;
    this.#lat = lat;
    this.#rowStrips = lat.centres.map((_, row) => {
      sweep(0, lat.edges[row], 0, lat.edges[row + 1]);
      return swept.strip;
    });
    this.#newest = new Int32Array(lat.centres.length).fill(-1);
    this.#rowAreas = new Float64Array(lon.edges.length);
    this.#rowCover = new Float64Array(lon.edges.length);
  }

  /** Anticlockwise rings add area and clockwise ones remove it. */
  addRing(ring: Ring, shift: number): void {
    const ys = this.#lat.edges;
    const rows = ys.length - 1;
    let row = Math.max(0, intervalAt(this.#lat, ring[0][1]));
    let column = intervalAt(this.#lon, ring[0][0] + shift);
    for (let i = 1; i < ring.length; i++) {
      const northward = ring[i][1] > ring[i - 1][1];
      const low = northward ? ring[i - 1] : ring[i];
      const high = northward ? ring[i] : ring[i - 1];
      const top = Math.min(high[1], ys[rows]);
      let y = Math.max(low[1], ys[0]);
      if (y >= top) continue;
      while (ys[row] > y) row--;
      const slope = (high[0] - low[0]) / (high[1] - low[1]);
      let x = low[0] + shift + (y - low[1]) * slope;
      while (y < top) {
        while (ys[row + 1] <= y) row++;
        const nextY = Math.min(top, ys[row + 1]);
        const nextX = nextY === high[1] ? high[0] + shift : low[0] + shift + (nextY - low[1]) * slope;
        column = this.#crossRow(row, column, x, y, nextX, nextY, northward ? 1 : -1);
        x = nextX;
        y = nextY;
      }
    }
  }

  /** Cuts a northward stretch within one row at the columns. Returns its last column, as the next one's guess. */
  #crossRow(row: number, guess: number, x0: number, y0: number, x1: number, y1: number, sign: number): number {
    const xs = this.#lon.edges;
    const beyond = xs.length - 1;
    let column = guess;
    while (column >= 0 && xs[column] > x0) column--;
    while (column < beyond && xs[column + 1] <= x0) column++;
    let x = x0;
    let y = y0;
    for (;;) {
      const heading = column < beyond && x1 > xs[column + 1] ? 1 : column >= 0 && x1 < xs[column] ? -1 : 0;
      const nextX = heading === 0 ? x1 : xs[heading > 0 ? column + 1 : column];
      const nextY = heading === 0 ? y1 : y0 + ((nextX - x0) / (x1 - x0)) * (y1 - y0);
      if (column >= 0) this.#sweep(x - xs[column], y, nextX - xs[column], nextY);
      // A piece west of the grid adds nothing, but marks that the row is covered up to its first column.
      if (column >= 0) this.#addPiece(row, column, sign * swept.area, sign * swept.strip);
      else this.#addPiece(row, 0, 0, 0);
      if (heading === 0) return column;
      column += heading;
      x = nextX;
      y = nextY;
    }
  }

  #addPiece(row: number, column: number, area: number, strip: number): void {
    const piece = this.#pieces++;
    this.#previous[piece] = this.#newest[row];
    this.#newest[row] = piece;
    this.#columns[piece] = column;
    this.#areas[piece] = area;
    this.#strips[piece] = strip;
    if (row < this.#lowestRow) this.#lowestRow = row;
    if (row > this.#highestRow) this.#highestRow = row;
  }

  /** The overlaps of the rings added since the last call. `columns` is the stored array's row length. */
  finish(columns: number): Weights {
    const builder = new WeightsBuilder(columns);
    for (let row = this.#lowestRow; row <= this.#highestRow; row++) this.#finishRow(row, columns, builder);
    this.#pieces = 0;
    this.#lowestRow = Infinity;
    this.#highestRow = -1;
    return builder.finish();
  }

  #finishRow(row: number, columns: number, builder: WeightsBuilder): void {
    const { edges, indices } = this.#lon;
    const areas = this.#rowAreas;
    const cover = this.#rowCover;
    let first = edges.length;
    let last = -1;
    for (let piece = this.#newest[row]; piece >= 0; piece = this.#previous[piece]) {
      const column = this.#columns[piece];
      areas[column] += this.#areas[piece];
      cover[column] += this.#strips[piece];
      if (column < first) first = column;
      if (column > last) last = column;
    }
    this.#newest[row] = -1;

    let strip = 0;
    for (let column = last; column >= first; column--) {
      if (column < indices.length) areas[column] += strip * (edges[column + 1] - edges[column]);
      strip += cover[column];
    }
    const storedRow = this.#lat.indices[row];
    const least = LEAST_OVERLAP * this.#rowStrips[row];
    for (let column = first; column <= last && column < indices.length && storedRow >= 0; column++) {
      const counts = indices[column] >= 0 && areas[column] > least * (edges[column + 1] - edges[column]);
      if (counts) builder.add(storedRow * columns + indices[column], areas[column]);
    }
    areas.fill(0, first, last + 1);
    cover.fill(0, first, last + 1);
  }
}
