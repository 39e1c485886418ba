import { getOrCreate, range } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { enclosingBox } from "./antimeridian.ts";
import type { Cells } from "./cells.ts";
import { clipToBox, flattened, planarArea, unflattened } from "./convex-clip.ts";
import { areaKm2, chordKm, inSpace, swept } from "./ellipsoid.ts";
import { type AxisCoordinates, type GridAxis, planeAxis } from "./grid-axis.ts";
import type { Sweep } from "./grid-clipper.ts";
import { bilinearStencil } from "./interpolation.ts";
import { Lattice, type Placed } from "./lattice.ts";
import { longitudeNear } from "./longitude.ts";
import { centredOn, convertRing, type Projection, unprojectRing } from "./projection.ts";
import { type Box, type Point, type Ring, ringBox, type Shape, shifted, turnsInto } from "./shape.ts";
import type { Stencil } from "./stencil.ts";
import { WeightCache } from "./weight-cache.ts";
import type { Weights } from "./weights.ts";

// A cell's true area changes so smoothly that it is measured this far apart, and interpolated between.
const SCALE_KM = 5;
// How far a projected edge may stray, as a share of a cell.
const TOLERANCE = 1e-5;
const RIM_POINTS = 64;

// In degrees: keeps a point on its own side of a tear, and off a pole that lies at infinity.
const HAIR = 1e-8;

/** The parts of a shape within a box, in the box's own longitudes. */
function cutTo(shape: Shape, box: Box): Shape {
  return shape
    .flatMap((polygon) => {
      const [left, , right] = ringBox(polygon[0]);
      return turnsInto(left, right, box[0], box[2]).map((shift) =>
        polygon
          .map((ring) => unflattened(clipToBox(flattened(shifted(ring, shift)), box)))
          .filter(({ length }) => length > 3),
      );
    })
    .filter(({ length }) => length > 0);
}

const within = (value: number, middle: number, reach: number): number =>
  Math.max(middle - reach + HAIR, Math.min(middle + reach - HAIR, value));

function planarSweep(x0: number, y0: number, x1: number, y1: number): void {
  swept.strip = y1 - y0;
  swept.area = ((x0 + x1) / 2) * (y1 - y0);
}

/** Weighs area by its height above `origin`, which lies below the grid. */
const momentSweep =
  (origin: number): Sweep =>
  (x0, y0, x1, y1) => {
    const [low, high] = [y0 - origin, y1 - origin];
    swept.strip = ((low + high) / 2) * (y1 - y0);
    swept.area = ((x0 * (2 * low + high) + x1 * (low + 2 * high)) / 6) * (y1 - y0);
  };

/** By index in the file. */
function widthsOf({ edges, indices }: GridAxis): Float64Array {
  const widths = new Float64Array(indices.length);
  for (const [i, index] of indices.entries()) if (index >= 0) widths[index] = edges[i + 1] - edges[i];
  return widths;
}

function eachCell({ runs }: Weights, columns: number, visit: (row: number, column: number, at: number) => void): void {
  for (let run = 0, at = 0; run < runs.length; run += 2) {
    const [row, first] = [Math.floor(runs[run] / columns), runs[run] % columns];
    for (let column = first; column < first + runs[run + 1]; column++) visit(row, column, at++);
  }
}

/** Rows and columns in a projection's plane. Regions are taken into the plane, so that no cell's outline is ever needed. */
export class ProjectedGrid implements Cells {
  readonly rows: number;
  readonly columns: number;
  readonly box: Box;
  readonly weights: WeightCache = new WeightCache(this);
  readonly lattice: Lattice;
  readonly projection: Projection;
  readonly #xs: number[];
  readonly #ys: number[];
  readonly #size: number;
  readonly #handedness: number;
  readonly #scaleStride: number;
  readonly #scales = new Map<number, number>();
  readonly #inPlane = new WeakMap<Shape, { placed: Placed[]; isWhole: boolean }>();

  constructor(x: AxisCoordinates, y: AxisCoordinates, given: Projection) {
    this.rows = y.centres.length;
    this.columns = x.centres.length;
    this.#xs = x.centres;
    this.#ys = y.centres;
    this.lattice = new Lattice(planeAxis(x, "x coordinate"), planeAxis(y, "y coordinate"), this.columns, planarSweep);
    this.#size = Math.min(...[this.lattice.x, this.lattice.y].map(({ edges }) => edges[1] - edges[0]));
    const [middleX, middleY] = [x.centres[this.columns >> 1], y.centres[this.rows >> 1]];
    const { edges } = this.lattice.x;
    const projection = centredOn(given, (edges[0] + edges[edges.length - 1]) / 2, middleY);
    this.projection = projection;
    const [lon, lat] = projection.toLonLat(middleX, middleY);
    const [backX, backY] = projection.fromLonLat(lon, lat);
    if (!(Math.hypot(backX - middleX, backY - middleY) < this.#size / 100)) {
      throw badInput("its x and y do not lie within its projection. Check their units, or give the right crs (--crs)");
    }
    const scale = this.#scaleAt(middleX, middleY);
    this.#handedness = Math.sign(scale);
    this.#scaleStride = Math.max(1, Math.floor(SCALE_KM / (this.#size * Math.sqrt(Math.abs(scale)))));
    this.box = this.#boxAround();
  }

  /** Square kilometres for each square unit of the plane; negative where the plane is a mirror image. Measured in space, which has no poles. */
  #scaleAt(x: number, y: number): number {
    const step = this.#size / 4;
    const at = (dx: number, dy: number): number[] => inSpace(this.projection.toLonLat(x + dx * step, y + dy * step));
    const [left, right, below, above] = [at(-1, 0), at(1, 0), at(0, -1), at(0, 1)];
    const [u, v] = [right.map((value, i) => value - left[i]), above.map((value, i) => value - below[i])];
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    return (
      (Math.sign(normal.reduce((sum, value, i) => sum + value * left[i], 0)) * Math.hypot(...normal)) /
      (4 * step * step)
    );
  }

  #boxAround(): Box {
    const { x, y } = this.lattice;
    const along = ({ edges }: typeof x, i: number): number =>
      edges[0] + ((edges[edges.length - 1] - edges[0]) * i) / RIM_POINTS;
    // Inner points too, since the rim of a whole disc or globe lies beyond the Earth.
    const points = range(RIM_POINTS + 1).map((j) =>
      range(RIM_POINTS + 1).map((i) => this.projection.toLonLat(along(x, i), along(y, j))),
    );
    const boxes = points.flatMap((line, j) =>
      line.flatMap((point, i): Box[] => {
        const near = [point, line[i + 1], points[j + 1]?.[i]].filter((other) => other && !Number.isNaN(other[0]));
        return Number.isNaN(point[0]) ? [] : [ringBox(near.map(([lon, lat]) => [longitudeNear(lon, point[0]), lat]))];
      }),
    );
    const [west, south, east, north] = enclosingBox(boxes);
    const holdsPole = (lat: number): boolean => Math.max(-south, north) > 60 && this.cellAt(0, lat) >= 0;
    if (!holdsPole(90) && !holdsPole(-90)) return [west, south, east, north];
    return [-180, holdsPole(-90) ? -90 : south, 180, holdsPole(90) ? 90 : north];
  }

  #ringInPlane(ring: Ring): Ring {
    const { fromLonLat, centralMeridian = 0, period = Infinity } = this.projection;
    const leaps = (from: Point, to: Point): boolean => Math.abs(to[0] - from[0]) > period / 2;
    const isStraight = (from: Point, middle: Point, to: Point): boolean =>
      !leaps(from, to) &&
      Math.hypot(middle[0] - (from[0] + to[0]) / 2, middle[1] - (from[1] + to[1]) / 2) < TOLERANCE * this.#size;
    const convert = (lon: number, lat: number): Point =>
      fromLonLat(within(lon, centralMeridian, 180), within(lat, 0, 90));
    // Points that the projection cannot show, such as those behind a satellite's horizon, are passed over.
    const shown = convertRing(ring, convert, isStraight).filter(([x]) => !Number.isNaN(x));
    if (shown.some((point, i) => i > 0 && leaps(shown[i - 1], point)))
      throw badInput(
        "A region crosses the seam of a rotated grid that goes round the globe. Regrid the file with cdo remapcon, or ask for a region on one side.",
      );
    const closed = [...shown, ...shown.slice(0, 1)];
    return this.#handedness > 0 ? closed : closed.toReversed();
  }

  /** What lies far from the grid is cut off first, since the projection may not reach it. */
  #project(shape: Shape): { placed: Placed[]; isWhole: boolean } {
    const [west, south, east, north] = this.box;
    const [wider, taller] = [Math.min((east - west) / 20, (360 - (east - west)) / 2), (north - south) / 20];
    const near: Box = [west - wider, Math.max(-90, south - taller), east + wider, Math.min(90, north + taller)];
    const cut = cutTo(shape, near);
    const { centralMeridian = 0 } = this.projection;
    const placed = cutTo(cut, [centralMeridian - 180, -90, centralMeridian + 180, 90])
      .map((rings) => ({
        polygon: rings.map((ring) => this.#ringInPlane(ring)).filter(({ length }) => length > 3),
        shift: 0,
      }))
      .filter(({ polygon }) => polygon.length > 0);
    return { placed, isWhole: Math.abs(areaKm2(cut) / areaKm2(shape) - 1) < 1e-9 };
  }

  #placed(shape: Shape): { placed: Placed[]; isWhole: boolean } {
    return getOrCreate(this.#inPlane, shape, () => this.#project(shape));
  }

  #scaleOf(row: number, column: number): number {
    const stride = this.#scaleStride;
    const exactly = (j: number, i: number): number =>
      getOrCreate(this.#scales, j * this.columns + i, () => Math.abs(this.#scaleAt(this.#xs[i], this.#ys[j])));
    const [j0, i0] = [row - (row % stride), column - (column % stride)];
    const [j1, i1] = [Math.min(j0 + stride, this.rows - 1), Math.min(i0 + stride, this.columns - 1)];
    const alongRow = (j: number): number =>
      column === i0 ? exactly(j, i0) : exactly(j, i0) + ((exactly(j, i1) - exactly(j, i0)) * (column - i0)) / (i1 - i0);
    const scale = row === j0 ? alongRow(j0) : alongRow(j0) + ((alongRow(j1) - alongRow(j0)) * (row - j0)) / (j1 - j0);
    return scale || exactly(row, column) || 0;
  }

  /** Of the cells that a region covers in part. The scale changes enough across a large cell for its centre not to serve. */
  #centroidsOfParts(placed: Placed[], weights: Weights): Map<number, Point> {
    const { x, y } = this.lattice;
    const [widths, heights] = [widthsOf(x), widthsOf(y)];
    const areas = new Map<number, number>();
    eachCell(weights, this.columns, (row, column, at) => {
      const share = weights.values[at] / (widths[column] * heights[row]);
      if (share > 1e-6 && share < 1 - 1e-6) areas.set(row * this.columns + column, weights.values[at]);
    });
    const centroids = new Map(Array.from(areas.keys(), (cell) => [cell, [Number.NaN, Number.NaN]]));
    const mirrored = placed.map(({ polygon, shift }) => ({
      polygon: polygon.map((ring) => ring.map(([a, b]) => [b, a]).reverse()),
      shift,
    }));
    for (const isX of [true, false]) {
      const [across, along, length] = isX ? [y, x, this.rows] : [x, y, this.columns];
      const origin = 2 * along.edges[0] - along.edges[along.edges.length - 1];
      const moments = new Lattice(across, along, length, momentSweep(origin)).overlaps(isX ? mirrored : placed);
      eachCell(moments, length, (j, i, at) => {
        const cell = isX ? i * this.columns + j : j * this.columns + i;
        const centroid = centroids.get(cell);
        if (centroid) centroid[isX ? 0 : 1] = origin + moments.values[at] / (areas.get(cell) as number);
      });
    }
    return centroids;
  }

  get layout(): string {
    return `a projected grid of ${this.rows} × ${this.columns} cells`;
  }

  overlaps(shape: Shape): Weights {
    const { placed, isWhole } = this.#placed(shape);
    const weights = this.lattice.overlaps(placed);
    const { runs, values, total: planar } = weights;
    const centroids = this.#scaleStride === 1 ? this.#centroidsOfParts(placed, weights) : undefined;
    let total = 0;
    eachCell(weights, this.columns, (row, column, at) => {
      const centroid = centroids?.get(row * this.columns + column);
      values[at] *= (centroid && Math.abs(this.#scaleAt(centroid[0], centroid[1]))) || this.#scaleOf(row, column);
      total += values[at];
    });
    // The scale is taken at one point of each cell. Where the grid holds the whole region, its true area sets that right.
    const inPlane = placed
      .flatMap(({ polygon }) => polygon)
      .reduce((sum, ring) => sum + planarArea(flattened(ring)), 0);
    const area = areaKm2(shape);
    if (!isWhole || Math.abs(planar / inPlane - 1) > 1e-8 || Math.abs(total / area - 1) > 0.05)
      return { runs, values, total };
    return { runs, values: values.map((value) => (value * area) / total), total: area };
  }

  centresIn(shape: Shape): Weights {
    return this.lattice.centresIn(this.#placed(shape).placed);
  }

  estimate(shape: Shape): number {
    return this.lattice.estimate(this.#placed(shape).placed);
  }

  cellAt(lon: number, lat: number): number {
    const [x, y] = this.projection.fromLonLat(lon, lat);
    const cell = Number.isNaN(x) ? -1 : this.lattice.cellAt(x, y);
    if (cell < 0) return cell;
    // Far from its home, a projection can fold the other side of the Earth onto the grid.
    return chordKm([lon, lat], this.projection.toLonLat(x, y)) < 1 ? cell : -1;
  }

  centreOf(cell: number): Point {
    return this.projection.toLonLat(this.#xs[cell % this.columns], this.#ys[Math.floor(cell / this.columns)]);
  }

  ringsOf(cell: number): Ring[] {
    return this.lattice.ringsOf(cell).map((ring) => unprojectRing(ring, this.projection));
  }

  stencilAt(_cell: number, [lon, lat]: Point): Stencil {
    return bilinearStencil(this.lattice, this.columns, this.projection.fromLonLat(lon, lat));
  }
}
