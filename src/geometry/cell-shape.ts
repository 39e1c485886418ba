import type { Cells } from "./cells.ts";
import { unflattened } from "./convex-clip.ts";
import type { GridAxis } from "./grid-axis.ts";
import { MeshCells } from "./mesh.ts";
import { normalize } from "./normalize.ts";
import { dissolve } from "./overlay.ts";
import { PolygonCells } from "./polygon-cells.ts";
import { ProjectedGrid } from "./projected-grid.ts";
import { unprojectRing } from "./projection.ts";
import type { RegularGrid } from "./regular-grid.ts";
import { boxRing, type Ring, type Shape } from "./shape.ts";

/** A column that the seam cuts has two. */
function intervalsOf({ indices, edges }: GridAxis, index: number): [low: number, high: number][] {
  return [...new Set([indices.indexOf(index), indices.lastIndexOf(index)])]
    .filter((i) => i >= 0)
    .map((i) => [edges[i], edges[i + 1]]);
}

function ringsOf(cells: Cells, cell: number): Ring[] {
  if (cells instanceof MeshCells && cells.location === "node") {
    const parts = cells.mesh.elementsAround(cell).flatMap((element) => cells.mesh.partsOf(element));
    return parts.filter(([node]) => node === cell).map(([, part]) => unflattened(part));
  }
  if (cells instanceof PolygonCells) return [unflattened(cells.tiling.outlineOf(cell))];
  const { x, y } = (cells as RegularGrid | ProjectedGrid).lattice;
  const rings = intervalsOf(y, Math.floor(cell / cells.columns)).flatMap(([bottom, top]) =>
    intervalsOf(x, cell % cells.columns).map(([left, right]) => boxRing([left, bottom, right, top])),
  );
  return cells instanceof ProjectedGrid ? rings.map((ring) => unprojectRing(ring, cells.projection)) : rings;
}

/** The area that a cell's value stands for. */
export async function cellShape(cells: Cells, cell: number): Promise<Shape> {
  const rings = ringsOf(cells, cell).filter(({ length }) => length > 3);
  if (rings.length === 0) return [];
  const { shape } = await normalize(rings.map((ring) => [ring]));
  return shape.length > 1 ? dissolve(shape) : shape;
}
