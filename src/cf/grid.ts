import type { Cells } from "../geometry/cells.ts";
import { type CurvilinearCoordinates, curvilinearTiling } from "../geometry/curvilinear.ts";
import type { AxisCoordinates } from "../geometry/grid-axis.ts";
import { Mesh, type MeshCoordinates, type MeshLocation } from "../geometry/mesh.ts";
import { PolygonCells } from "../geometry/polygon-cells.ts";
import { ProjectedGrid } from "../geometry/projected-grid.ts";
import { type Projection, projectionOf } from "../geometry/projection.ts";
import { RegularGrid } from "../geometry/regular-grid.ts";

export interface ProjectedDescription {
  kind: "projected";
  crs: string;
  x: AxisCoordinates;
  y: AxisCoordinates;
  /** From x and y to the projection's own, in GDAL's order, where they are not the same. */
  transform?: number[];
}

export interface MeshDescription {
  kind: "mesh";
  location: MeshLocation;
  /** What its file calls the nodes or elements. */
  dimension: string;
  mesh: MeshCoordinates;
}

export interface CurvilinearDescription extends CurvilinearCoordinates {
  kind: "curvilinear";
  /** What its file calls its rows and columns. */
  dimensions?: string;
}

export const cellCountOf = ({ location, mesh }: MeshDescription): number =>
  location === "node" ? mesh.lon.length : mesh.corners.length / mesh.width;

/** Enough to rebuild a variable's cells without its file. Plain data, kept in the catalog. */
export type GridDescription =
  | { kind: "regular"; lon: AxisCoordinates; lat: AxisCoordinates }
  | ProjectedDescription
  | MeshDescription
  | CurvilinearDescription;

export function projectionIn({ crs, transform }: ProjectedDescription): Projection {
  const projection = projectionOf(crs);
  if (!transform) return projection;
  const [x0, a, b, y0, c, d] = transform;
  const determinant = a * d - b * c;
  return {
    isGeographic: false,
    toLonLat: (x, y) => projection.toLonLat(x0 + a * x + b * y, y0 + c * x + d * y),
    fromLonLat(lon, lat) {
      const [east, north] = projection.fromLonLat(lon, lat);
      return [(d * (east - x0) - b * (north - y0)) / determinant, (a * (north - y0) - c * (east - x0)) / determinant];
    },
  };
}

export function cellsOf(grid: GridDescription): Cells {
  if (grid.kind === "regular") return new RegularGrid(grid.lon, grid.lat);
  if (grid.kind === "projected") return new ProjectedGrid(grid.x, grid.y, projectionIn(grid));
  if (grid.kind === "mesh") return new Mesh(grid.mesh).cellsOn(grid.location);
  return new PolygonCells(curvilinearTiling(grid));
}

// The same grid may be stored as float32 in one file and float64 in the next.
const FLOAT32_DEGREES = 2e-5;

function agree(a: ArrayLike<number>, b: ArrayLike<number>, slack: number): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length && a !== b; i++) {
    if (!(Math.abs(a[i] - b[i]) <= slack) && !(Number.isNaN(a[i]) && Number.isNaN(b[i]))) return false;
  }
  return true;
}

function sameAxis(one: AxisCoordinates, other: AxisCoordinates): boolean {
  const { centres } = one;
  const slack = Math.max(FLOAT32_DEGREES, 1e-3 * Math.abs((centres[1] ?? centres[0]) - centres[0]));
  return (
    agree(centres, other.centres, slack) && (!one.bounds || !other.bounds || agree(one.bounds, other.bounds, slack))
  );
}

export function sameGrid(one: GridDescription, other: GridDescription): boolean {
  if (one === other) return true;
  if (one.kind === "regular")
    return other.kind === "regular" && sameAxis(one.lon, other.lon) && sameAxis(one.lat, other.lat);
  if (one.kind === "projected") {
    return (
      other.kind === "projected" &&
      one.crs === other.crs &&
      agree(one.transform ?? [], other.transform ?? [], 1e-9) &&
      sameAxis(one.x, other.x) &&
      sameAxis(one.y, other.y)
    );
  }
  if (one.kind === "mesh") {
    return (
      other.kind === "mesh" &&
      one.location === other.location &&
      agree(one.mesh.corners, other.mesh.corners, 0) &&
      agree(one.mesh.lon, other.mesh.lon, FLOAT32_DEGREES) &&
      agree(one.mesh.lat, other.mesh.lat, FLOAT32_DEGREES)
    );
  }
  return (
    other.kind === one.kind &&
    one.columns === other.columns &&
    agree(one.lon, other.lon, FLOAT32_DEGREES) &&
    agree(one.lat, other.lat, FLOAT32_DEGREES)
  );
}
