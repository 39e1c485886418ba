import type { Cells } from "./cells.ts";
import { sweep } from "./ellipsoid.ts";
import { type AxisCoordinates, latitudeAxis, longitudeAxis } from "./grid-axis.ts";
import { Lattice, type Placed } from "./lattice.ts";
import { type Box, type Point, ringBox, type Shape, turnsInto, wrapLongitude } from "./shape.ts";
import type { Weights } from "./weights.ts";

/** Cells bounded by meridians and parallels, evenly spaced or not. */
export class RegularGrid implements Cells {
  readonly rows: number;
  readonly columns: number;
  readonly box: Box;
  readonly lattice: Lattice;
  readonly #lons: number[];
  readonly #lats: number[];

  constructor(lon: AxisCoordinates, lat: AxisCoordinates) {
    this.rows = lat.centres.length;
    this.columns = lon.centres.length;
    this.#lons = lon.centres;
    this.#lats = lat.centres;
    this.lattice = new Lattice(longitudeAxis(lon), latitudeAxis(lat), this.columns, sweep);
    const [xs, ys] = [this.lattice.x.edges, this.lattice.y.edges];
    this.box = [xs[0], ys[0], xs[xs.length - 1], ys[ys.length - 1]];
  }

  /** Each polygon with every whole turn that brings it onto the grid. */
  #placed(shape: Shape): Placed[] {
    return shape.flatMap((polygon) => {
      const [west, , east] = ringBox(polygon[0]);
      return turnsInto(west, east, this.box[0], this.box[2]).map((shift) => ({ polygon, shift }));
    });
  }

  get layout(): string {
    return `a regular grid of ${this.rows} × ${this.columns} cells`;
  }

  overlaps(shape: Shape): Weights {
    return this.lattice.overlaps(this.#placed(shape));
  }

  centresIn(shape: Shape): Weights {
    return this.lattice.centresIn(this.#placed(shape), 90);
  }

  estimate(shape: Shape): number {
    return this.lattice.estimate(this.#placed(shape));
  }

  cellAt(lon: number, lat: number): number {
    return this.lattice.cellAt(wrapLongitude(lon, this.box[0]), lat);
  }

  centreOf(cell: number): Point {
    return [this.#lons[cell % this.columns], this.#lats[Math.floor(cell / this.columns)]];
  }
}

function merged(one: Float64Array, other: Float64Array, turns: number[]): AxisCoordinates {
  const [first, last] = [other[0], other[other.length - 1]];
  const inside = turns
    .flatMap((turn) => Array.from(one, (edge) => edge + turn))
    .filter((edge) => edge > first && edge < last);
  const edges = Float64Array.from([...other, ...inside])
    .sort()
    .filter((edge, i, all) => i === 0 || edge - all[i - 1] > 1e-9);
  const pieces = Array.from(edges.subarray(1), (edge, i) => [edges[i], edge]);
  return { centres: pieces.map(([low, high]) => (low + high) / 2), bounds: pieces.flat() };
}

/** The second grid, cut along the lines of the first: each piece lies in one cell of both. */
export function sharedPieces(
  { lattice: one, box }: RegularGrid,
  { lattice: other, box: within }: RegularGrid,
): RegularGrid {
  return new RegularGrid(
    merged(one.x.edges, other.x.edges, turnsInto(box[0], box[2], within[0], within[2])),
    merged(one.y.edges, other.y.edges, [0]),
  );
}
