import { firstWhere } from "../arrays.ts";
import type { Cells } from "./cells.ts";
import { planarArea } from "./convex-clip.ts";
import { offsetKm } from "./distance.ts";
import type { GridAxis } from "./grid-axis.ts";
import type { Lattice } from "./lattice.ts";
import { type Point, wrapLongitude } from "./shape.ts";
import type { Stencil } from "./stencil.ts";

/**
 * Interpolates linearly between the two centres on either side of a value. Beyond the outermost centre, that centre is
 * used alone, unless the axis wraps around after `period`.
 */
function axisStencil({ centres, indices }: GridAxis, value: number, period = 0): Stencil {
  const { length } = centres;
  const next = firstWhere(length, (i) => centres[i] > value);
  const isOutside = next === 0 || next === length;
  if (isOutside && !period) return [[indices[Math.min(next, length - 1)], 1]];
  const below = isOutside ? length - 1 : next - 1;
  const above = isOutside ? 0 : next;
  const from = centres[below] - (next === 0 ? period : 0);
  const to = centres[above] + (next === length ? period : 0);
  const fraction = (value - from) / (to - from) || 0;
  const neighbours: Stencil = [
    [indices[below], 1 - fraction],
    [indices[above], fraction],
  ];
  // A gap between cells has the index -1 and no value.
  return neighbours.filter(([index]) => index >= 0);
}

/** Combines a stencil of rows and a stencil of columns into a stencil of cells. `width` is the length of a row. */
const outerProduct = (rows: Stencil, columns: Stencil, width: number): Stencil =>
  rows.flatMap(([row, rowWeight]) =>
    columns.map(([column, columnWeight]): Stencil[0] => [row * width + column, rowWeight * columnWeight]),
  );

/** Returns the bilinear weights at a point in a lattice's coordinates. If x wraps around, it does so after `period`. */
export const bilinearStencil = (lattice: Lattice, columns: number, [x, y]: Point, period?: number): Stencil =>
  outerProduct(axisStencil(lattice.y, y), axisStencil(lattice.x, x, period), columns);

/**
 * Returns the barycentric weights of an element's nodes at a point. The nodes lie at `points`. An element with more
 * than three nodes is cut into a fan of triangles.
 */
export function barycentricStencil(nodes: number[], points: Point[], point: Point): Stencil {
  const fan = nodes.slice(2).map((_, i): Stencil => {
    const corners = [0, i + 1, i + 2];
    // A corner's weight is the triangle's area with that corner moved to the point, divided by its whole area.
    const areaWith = (moved: number): number =>
      planarArea(corners.flatMap((corner) => (corner === moved ? point : points[corner])));
    return corners.map((corner) => [nodes[corner], areaWith(corner) / areaWith(-1)]);
  });
  const smallestWeight = (stencil: Stencil): number => Math.min(...stencil.map(([, weight]) => weight || 0));
  // Triangles without area are dropped. Of the rest, the triangle around the point has no negative weight.
  return (
    fan.filter((stencil) => Number.isFinite(stencil[0][1])).sort((a, b) => smallestWeight(b) - smallestWeight(a))[0] ??
    []
  );
}

/** Returns the bilinear blend of four corner values at (s, t), and its derivatives by s and by t. */
function blend([a, b, c, d]: number[], s: number, t: number): { value: number; byS: number; byT: number } {
  const twist = a - b - c + d;
  return { value: a + s * (b - a) + t * (c - a) + s * t * twist, byS: b - a + t * twist, byT: c - a + s * twist };
}

/**
 * Inverts bilinear interpolation by Newton's method. Returns where the origin lies in a quadrilateral, as fractions of
 * the way from the first corner to the second (s) and to the third (t).
 */
function locateOrigin(corners: Point[]): Point {
  const xs = corners.map(([x]) => x);
  const ys = corners.map(([, y]) => y);
  let s = 0.5;
  let t = 0.5;
  for (let iteration = 0; iteration < 8; iteration++) {
    const x = blend(xs, s, t);
    const y = blend(ys, s, t);
    const determinant = x.byS * y.byT - x.byT * y.byS;
    s -= (x.value * y.byT - y.value * x.byT) / determinant;
    t -= (y.value * x.byS - x.value * y.byS) / determinant;
  }
  return [s, t];
}

/**
 * Returns the bilinear weights at a point in a cell of a curvilinear grid. Four quadrilaterals of cell centres meet at
 * the cell's centre. The weights come from the quadrilateral that contains the point, or that comes closest to it.
 */
export function curvilinearStencil(cells: Cells, cell: number, [lon, lat]: Point): Stencil {
  const { rows, columns } = cells;
  const offsetFromPoint = (corner: number): Point => {
    const centre = cells.centreOf(corner);
    // Near a pole, degrees of longitude are too distorted to interpolate in, so kilometres are used.
    return Math.abs(lat) > 80 ? offsetKm([lon, lat], centre) : [wrapLongitude(centre[0] - lon, -180), centre[1] - lat];
  };
  let best: { stencil: Stencil; outside: number } = { stencil: [[cell, 1]], outside: 1 };
  for (const row of [Math.floor(cell / columns) - 1, Math.floor(cell / columns)]) {
    for (const column of [(cell % columns) - 1, cell % columns]) {
      if (row < 0 || column < 0 || row + 1 >= rows || column + 1 >= columns) continue;
      const first = row * columns + column;
      const fractions = locateOrigin([first, first + 1, first + columns, first + columns + 1].map(offsetFromPoint));
      const [s, t] = fractions.map((fraction) => Math.min(1, Math.max(0, fraction)));
      const outside = Math.abs(fractions[0] - s) + Math.abs(fractions[1] - t);
      const neighbours = (index: number, fraction: number): Stencil => [
        [index, 1 - fraction],
        [index + 1, fraction],
      ];
      if (outside < best.outside)
        best = { stencil: outerProduct(neighbours(row, t), neighbours(column, s), columns), outside };
    }
  }
  return best.stencil;
}

/**
 * Returns the cells and weights that interpolate at a point in `cell`, leaving out negligible weights. Interpolation is
 * bilinear on grids, and barycentric among a mesh's nodes.
 */
export const linearStencil = (cells: Cells, cell: number, point: Point): Stencil =>
  cells.stencilAt(cell, point).filter(([, weight]) => weight > 1e-12);
