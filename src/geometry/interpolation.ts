import { firstWhere } from "../arrays.ts";
import type { Cells } from "./cells.ts";
import { planarArea } from "./convex-clip.ts";
import { offsetKm } from "./distance.ts";
import type { GridAxis } from "./grid-axis.ts";
import type { Lattice } from "./lattice.ts";
import { type Point, wrapLongitude } from "./shape.ts";
import type { Stencil } from "./stencil.ts";

/** The two centres around a value. Beyond the outermost, that one alone. */
function between({ centres, indices }: GridAxis, value: number, turn?: number): Stencil {
  const { length } = centres;
  const high = firstWhere(length, (i) => centres[i] > value);
  const isBeyond = high === 0 || high === length;
  if (isBeyond && !turn) return [[indices[Math.min(high, length - 1)], 1]];
  const [below, above] = isBeyond ? [length - 1, 0] : [high - 1, high];
  const from = centres[below] - (high === 0 ? (turn as number) : 0);
  const to = centres[above] + (high === length ? (turn as number) : 0);
  const share = (value - from) / (to - from) || 0;
  const pair: Stencil = [
    [indices[below], 1 - share],
    [indices[above], share],
  ];
  return pair.filter(([index]) => index >= 0);
}

const crossed = (rows: Stencil, columns: Stencil, width: number): Stencil =>
  rows.flatMap(([row, across]) => columns.map(([column, along]): Stencil[0] => [row * width + column, across * along]));

/** Bilinear at a point in the lattice's own coordinates. `period` is the length after which x wraps around, if it does. */
export const bilinearStencil = (lattice: Lattice, columns: number, [x, y]: Point, period?: number): Stencil =>
  crossed(between(lattice.y, y), between(lattice.x, x, period), columns);

/** Barycentric among an element's nodes, which lie at `points`. A polygon is taken as a fan of triangles. */
export function barycentricStencil(nodes: number[], points: Point[], point: Point): Stencil {
  const fan = nodes.slice(2).map((_, i): Stencil => {
    const corners = [0, i + 1, i + 2];
    const areaWith = (moved: number): number =>
      planarArea(corners.flatMap((corner) => (corner === moved ? point : points[corner])));
    return corners.map((corner) => [nodes[corner], areaWith(corner) / areaWith(-1)]);
  });
  const least = (stencil: Stencil): number => Math.min(...stencil.map(([, weight]) => weight || 0));
  return fan.filter((stencil) => Number.isFinite(stencil[0][1])).sort((a, b) => least(b) - least(a))[0] ?? [];
}

/** Where the origin lies in a quadrilateral, as shares of its two sides, by Newton's method. */
function placeIn([a, b, c, d]: Point[]): [along: number, across: number] {
  let [s, t] = [0.5, 0.5];
  for (let round = 0; round < 8; round++) {
    const [[x, xs, xt], [y, ys, yt]] = [0, 1].map((i) => {
      const twist = a[i] - b[i] - c[i] + d[i];
      return [
        a[i] + s * (b[i] - a[i]) + t * (c[i] - a[i]) + s * t * twist,
        b[i] - a[i] + t * twist,
        c[i] - a[i] + s * twist,
      ];
    });
    const determinant = xs * yt - xt * ys;
    [s, t] = [s - (x * yt - y * xt) / determinant, t - (y * xs - x * ys) / determinant];
  }
  return [s, t];
}

/** Four quadrilaterals of centres meet at a cell's centre. The stencil is bilinear in the one that holds the point. */
export function curvilinearStencil(cells: Cells, cell: number, [lon, lat]: Point): Stencil {
  const { rows, columns } = cells;
  const fromPoint = (corner: number): Point => {
    const centre = cells.centreOf(corner);
    return Math.abs(lat) > 80 ? offsetKm([lon, lat], centre) : [wrapLongitude(centre[0] - lon, -180), centre[1] - lat];
  };
  let best: { stencil: Stencil; outside: number } = { stencil: [[cell, 1]], outside: 1 };
  for (const row of [Math.floor(cell / columns) - 1, Math.floor(cell / columns)]) {
    for (const column of [(cell % columns) - 1, cell % columns]) {
      if (row < 0 || column < 0 || row + 1 >= rows || column + 1 >= columns) continue;
      const first = row * columns + column;
      const shares = placeIn([first, first + 1, first + columns, first + columns + 1].map(fromPoint));
      const [s, t] = shares.map((share) => Math.min(1, Math.max(0, share)));
      const outside = Math.abs(shares[0] - s) + Math.abs(shares[1] - t);
      const pair = (index: number, share: number): Stencil => [
        [index, 1 - share],
        [index + 1, share],
      ];
      if (outside < best.outside) best = { stencil: crossed(pair(row, t), pair(column, s), columns), outside };
    }
  }
  return best.stencil;
}

/** Bilinear on grids, and barycentric among a mesh's nodes. `cell` holds the point. */
export const linearStencil = (cells: Cells, cell: number, point: Point): Stencil =>
  cells.stencilAt(cell, point).filter(([, weight]) => weight > 1e-12);
