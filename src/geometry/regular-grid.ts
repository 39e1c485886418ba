import { firstWhere, kept } from "../arrays.ts";
import type { Cells } from "./cells.ts";
import { type AxisCoordinates, type GridAxis, intervalAt, latitudeAxis, longitudeAxis } from "./grid-axis.ts";
import { GridClipper } from "./grid-clipper.ts";
import { type Box, type Polygon, ringBox, type Shape, turnsInto } from "./shape.ts";
import { type Weights, WeightsBuilder } from "./weights.ts";

/** Cells bounded by meridians and parallels, evenly spaced or not. */
export class RegularGrid implements Cells {
  readonly rows: number;
  readonly columns: number;
  readonly box: Box;
  readonly #lon: GridAxis;
  readonly #lat: GridAxis;
  readonly #clipper: GridClipper;

  constructor(lon: AxisCoordinates, lat: AxisCoordinates) {
    this.rows = lat.centres.length;
    this.columns = lon.centres.length;
    this.#lon = longitudeAxis(lon);
    this.#lat = latitudeAxis(lat);
    const [xs, ys] = [this.#lon.edges, this.#lat.edges];
    this.box = [xs[0], ys[0], xs[xs.length - 1], ys[ys.length - 1]];
    this.#clipper = new GridClipper(this.#lon, this.#lat);
  }

  /** Each polygon with every whole turn that brings it onto the grid. */
  *#placements(shape: Shape): Generator<{ polygon: Polygon; box: Box; shift: number }> {
    for (const polygon of shape) {
      const box = ringBox(polygon[0]);
      for (const shift of turnsInto(box[0], box[2], this.box[0], this.box[2])) yield { polygon, box, shift };
    }
  }

  overlaps(shape: Shape): Weights {
    for (const { polygon, shift } of this.#placements(shape)) {
      for (const ring of polygon) this.#clipper.addRing(ring, shift);
    }
    return this.#clipper.finish(this.columns);
  }

  /** A centre on a shared edge goes to the region east or north of it, so a partition counts it once. */
  centresIn(shape: Shape): Weights {
    const reach = ({ centres }: GridAxis, value: number): number =>
      firstWhere(centres.length, (index) => centres[index] >= value);
    const crossings = new Map<number, number[]>();
    for (const { polygon, shift } of this.#placements(shape)) {
      for (const ring of polygon) {
        for (let i = 1; i < ring.length; i++) {
          const [low, high] = ring[i][1] > ring[i - 1][1] ? [ring[i - 1], ring[i]] : [ring[i], ring[i - 1]];
          // Nothing lies north of the pole to take a centre that is on it.
          const end = reach(this.#lat, high[1] === 90 && low[1] < 90 ? Infinity : high[1]);
          for (let row = reach(this.#lat, low[1]); row < end; row++) {
            const along = (this.#lat.centres[row] - low[1]) / (high[1] - low[1]);
            kept(crossings, row, () => []).push(low[0] + along * (high[0] - low[0]) + shift);
          }
        }
      }
    }
    const builder = new WeightsBuilder(this.columns);
    for (const [row, lons] of crossings) {
      const storedRow = this.#lat.indices[row];
      lons.sort((a, b) => a - b);
      for (let i = 0; i < lons.length && storedRow >= 0; i += 2) {
        for (const column of this.#lon.indices.subarray(reach(this.#lon, lons[i]), reach(this.#lon, lons[i + 1]))) {
          if (column >= 0) builder.add(storedRow * this.columns + column, 1);
        }
      }
    }
    return builder.finish();
  }

  estimate(shape: Shape): number {
    let cells = 0;
    for (const { box, shift } of this.#placements(shape)) {
      const columns = intervalAt(this.#lon, box[2] + shift) - intervalAt(this.#lon, box[0] + shift) + 1;
      cells += columns * (intervalAt(this.#lat, box[3]) - intervalAt(this.#lat, box[1]) + 1);
    }
    return cells;
  }
}
