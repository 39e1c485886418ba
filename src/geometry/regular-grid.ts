import { getOrCreate } from "../arrays.ts";
import type { Cells } from "./cells.ts";
import { sweep } from "./ellipsoid.ts";
import { type AxisCoordinates, latitudeAxis, longitudeAxis } from "./grid-axis.ts";
import { bilinearStencil } from "./interpolation.ts";
import { Lattice, type Placed } from "./lattice.ts";
import { type Box, type Point, type Ring, ringBox, type Shape, turnsInto, wrapLongitude } from "./shape.ts";
import type { Stencil } from "./stencil.ts";
import { WeightCache } from "./weight-cache.ts";
import type { Weights } from "./weights.ts";

/** Cells bounded by meridians and parallels, evenly spaced or not. */
export class RegularGrid implements Cells {
  readonly rows: number;
  readonly columns: number;
  readonly box: Box;
  readonly weights: WeightCache = new WeightCache(this);
  readonly lonLatLattice: Lattice;
  readonly #lons: number[];
  readonly #lats: number[];
  readonly #sharedPieces = new WeakMap<Cells, Cells>();

  constructor(lon: AxisCoordinates, lat: AxisCoordinates) {
    this.rows = lat.centres.length;
    this.columns = lon.centres.length;
    this.#lons = lon.centres;
    this.#lats = lat.centres;
    this.lonLatLattice = new Lattice(longitudeAxis(lon), latitudeAxis(lat), this.columns, sweep);
    const [xs, ys] = [this.lonLatLattice.x.edges, this.lonLatLattice.y.edges];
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
    return this.lonLatLattice.overlaps(this.#placed(shape));
  }

  centresIn(shape: Shape): Weights {
    return this.lonLatLattice.centresIn(this.#placed(shape), 90);
  }

  estimate(shape: Shape): number {
    return this.lonLatLattice.estimate(this.#placed(shape));
  }

  cellAt(lon: number, lat: number): number {
    return this.lonLatLattice.cellAt(wrapLongitude(lon, this.box[0]), lat);
  }

  centreOf(cell: number): Point {
    return [this.#lons[cell % this.columns], this.#lats[Math.floor(cell / this.columns)]];
  }

  ringsOf(cell: number): Ring[] {
    return this.lonLatLattice.ringsOf(cell);
  }

  stencilAt(_cell: number, [lon, lat]: Point): Stencil {
    const [west, , east] = this.box;
    const isGlobal = east - west > 360 - 1e-6;
    return bilinearStencil(
      this.lonLatLattice,
      this.columns,
      [wrapLongitude(lon, west), lat],
      isGlobal ? 360 : undefined,
    );
  }

  sharedPieces(other: Cells): Cells | undefined {
    const otherLattice = other.lonLatLattice;
    if (!otherLattice) return undefined;
    return getOrCreate(this.#sharedPieces, other, () => {
      const { x, y } = this.lonLatLattice;
      const turns = turnsInto(this.box[0], this.box[2], other.box[0], other.box[2]);
      return new RegularGrid(merged(x.edges, otherLattice.x.edges, turns), merged(y.edges, otherLattice.y.edges, [0]));
    });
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
