import { kept } from "../arrays.ts";
import { cellOutline } from "./cell-outline.ts";
import { type Outline, outlineKm2, planarArea } from "./convex-clip.ts";
import { density, inSpace } from "./ellipsoid.ts";
import { PolygonCells, type Tiling } from "./polygon-cells.ts";
import { type Point, withinTurn } from "./shape.ts";

/** Nodes and elements count from 0. */
export interface MeshCoordinates {
  lon: Float64Array;
  lat: Float64Array;
  /** The model's own, where it has them. */
  x?: Float64Array;
  y?: Float64Array;
  /** `width` nodes for each element. One with fewer ends in -1. */
  corners: Float64Array;
  width: number;
}

export type MeshLocation = "node" | "element";

const SMALL_DEGREES = 0.05;
const DEGREE = 180 / Math.PI;

/** The mean of some points, whose longitudes run on past ±180. Beside a pole it is taken in space. */
function middleOf(points: Point[]): Point {
  if (points.every(([lon, lat]) => Math.abs(lon - points[0][0]) < 90 || Math.abs(lat) < 60))
    return [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const [x, y, z] = points.map(inSpace).reduce((sum, point) => sum.map((part, axis) => part + point[axis]));
  return [withinTurn(Math.atan2(y, x) * DEGREE, points[0][0] - 180), Math.atan2(z, Math.hypot(x, y)) * DEGREE];
}

/** Polygons that share their corners. */
export class Mesh {
  readonly coordinates: MeshCoordinates;
  readonly nodeCount: number;
  readonly elementCount: number;
  readonly #cells = new Map<MeshLocation, MeshCells>();
  #around: { starts: Int32Array; elements: Int32Array } | undefined;

  constructor(coordinates: MeshCoordinates) {
    this.coordinates = coordinates;
    this.nodeCount = coordinates.lon.length;
    this.elementCount = coordinates.corners.length / coordinates.width;
  }

  cellsOn(location: MeshLocation): MeshCells {
    return kept(this.#cells, location, () => new MeshCells(this, location));
  }

  /** In the file's order. */
  nodesOf(element: number): number[] {
    const { corners, width } = this.coordinates;
    const nodes: number[] = [];
    for (let i = element * width; i < (element + 1) * width && corners[i] >= 0; i++) nodes.push(corners[i]);
    return nodes;
  }

  positionOf(node: number): Point {
    return [this.coordinates.lon[node], this.coordinates.lat[node]];
  }

  /** The element's corners, with longitudes that do not jump. */
  pointsOf(element: number): Point[] {
    const { lon, lat } = this.coordinates;
    return this.nodesOf(element).map((node, _, [first]) => [
      lon[node] - 360 * Math.round((lon[node] - lon[first]) / 360),
      lat[node],
    ]);
  }

  outlineOf(element: number): Outline {
    const { lon, lat, corners, width } = this.coordinates;
    const outline: Outline = [];
    for (let i = element * width; i < (element + 1) * width && corners[i] >= 0; i++) {
      const east = lon[corners[i]];
      outline.push(outline.length > 0 ? east - 360 * Math.round((east - outline[0]) / 360) : east, lat[corners[i]]);
    }
    return cellOutline(outline);
  }

  centroidOf(element: number): Point {
    const points = this.pointsOf(element);
    const middle = middleOf(points);
    if (points.length === 3 || Math.abs(middle[1]) > 85) return middle;
    const fan = points.map((point, i) => [middle, point, points[(i + 1) % points.length]]);
    const areas = fan.map((triangle) => planarArea(triangle.flat()));
    const whole = areas.reduce((a, b) => a + b);
    return whole === 0
      ? middle
      : [0, 1].map((axis) => fan.reduce((sum, triangle, i) => sum + middleOf(triangle)[axis] * areas[i], 0) / whole);
  }

  /** Each node's part of the element: up to the midpoints of its two edges, and the centroid. */
  partsOf(element: number): [node: number, part: Outline][] {
    const { lon, lat } = this.coordinates;
    const nodes = this.nodesOf(element);
    if (nodes.length === 3 && nodes.every((node) => Math.abs(lon[node] - lon[nodes[0]]) < 90)) {
      const x = (lon[nodes[0]] + lon[nodes[1]] + lon[nodes[2]]) / 3;
      const y = (lat[nodes[0]] + lat[nodes[1]] + lat[nodes[2]]) / 3;
      return nodes.map((a, i) => {
        const b = nodes[(i + 1) % 3];
        const c = nodes[(i + 2) % 3];
        return [
          a,
          cellOutline([
            lon[a],
            lat[a],
            (lon[a] + lon[b]) / 2,
            (lat[a] + lat[b]) / 2,
            x,
            y,
            (lon[a] + lon[c]) / 2,
            (lat[a] + lat[c]) / 2,
          ]),
        ];
      });
    }
    const [points, centroid] = [this.pointsOf(element), this.centroidOf(element)];
    const midpoints = points.map((point, i) => middleOf([point, points[(i + 1) % points.length]]));
    return nodes.map((node, i) => [
      node,
      cellOutline([...points[i], ...midpoints[i], ...centroid, ...(midpoints.at(i - 1) as Point)]),
    ]);
  }

  /** Tells the area of each node's part of the element. */
  shareOut(element: number, tell: (node: number, km2: number) => void): void {
    const { lon, lat, corners, width } = this.coordinates;
    const a = corners[element * width];
    const b = corners[element * width + 1];
    const c = corners[element * width + 2];
    const extent = Math.max(
      Math.abs(lat[b] - lat[a]),
      Math.abs(lat[c] - lat[a]),
      Math.abs(lon[b] - lon[a]) / 10,
      Math.abs(lon[c] - lon[a]) / 10,
    );
    if ((width > 3 && corners[element * width + 3] >= 0) || !(extent < SMALL_DEGREES) || Math.abs(lat[a]) > 80) {
      for (const [node, part] of this.partsOf(element)) tell(node, outlineKm2(part));
      return;
    }
    // The densities at the edges' midpoints give a small triangle's area to 1e-10, and each part's to 1e-7.
    const scale = Math.abs((lon[b] - lon[a]) * (lat[c] - lat[a]) - (lon[c] - lon[a]) * (lat[b] - lat[a])) / 216;
    const ab = density((lat[a] + lat[b]) / 2);
    const bc = density((lat[b] + lat[c]) / 2);
    const ca = density((lat[c] + lat[a]) / 2);
    tell(a, scale * (22 * (ab + ca) - 8 * bc));
    tell(b, scale * (22 * (ab + bc) - 8 * ca));
    tell(c, scale * (22 * (bc + ca) - 8 * ab));
  }

  elementsAround(node: number): number[] {
    if (!this.#around) {
      const { corners, width } = this.coordinates;
      const starts = new Int32Array(this.nodeCount + 1);
      for (const corner of corners) if (corner >= 0) starts[corner + 1]++;
      for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
      const [next, elements] = [starts.slice(), new Int32Array(starts[this.nodeCount])];
      for (let i = 0; i < corners.length; i++)
        if (corners[i] >= 0) elements[next[corners[i]]++] = Math.floor(i / width);
      this.#around = { starts, elements };
    }
    return [...this.#around.elements.subarray(this.#around.starts[node], this.#around.starts[node + 1])];
  }

  /** The element beyond the edge between two nodes. Undefined at the domain's rim. */
  elementAcross(element: number, from: number, to: number): number | undefined {
    return this.elementsAround(from).find((other) => other !== element && this.nodesOf(other).includes(to));
  }

  /** Those that share an edge with it, rising. */
  elementsBeside(element: number): number[] {
    return this.nodesOf(element)
      .flatMap((node, i, nodes) => this.elementAcross(element, node, nodes[(i + 1) % nodes.length]) ?? [])
      .sort((a, b) => a - b);
  }

  /** Those at the other end of its edges, rising. */
  nodesBeside(node: number): number[] {
    const ends = this.elementsAround(node).flatMap((element) => {
      const nodes = this.nodesOf(element);
      const place = nodes.indexOf(node);
      return [nodes.at(place - 1) as number, nodes[(place + 1) % nodes.length]];
    });
    return [...new Set(ends)].sort((a, b) => a - b);
  }
}

function tilingOf(mesh: Mesh, location: MeshLocation): Tiling {
  const isNodal = location === "node";
  return {
    layout: `the ${location}s of a mesh of ${mesh.nodeCount} nodes and ${mesh.elementCount} elements`,
    rows: 1,
    columns: isNodal ? mesh.nodeCount : mesh.elementCount,
    pieces: mesh.elementCount,
    outlineOf: (element) => mesh.outlineOf(element),
    partsOf: isNodal ? (element) => mesh.partsOf(element) : undefined,
    shareOut: isNodal ? (element, tell) => mesh.shareOut(element, tell) : undefined,
    centreOf: (cell) => (isNodal ? mesh.positionOf(cell) : mesh.centroidOf(cell)),
  };
}

/** A mesh's elements, or its nodes' control volumes, as one row of cells. */
export class MeshCells extends PolygonCells {
  readonly mesh: Mesh;
  readonly location: MeshLocation;

  constructor(mesh: Mesh, location: MeshLocation) {
    super(tilingOf(mesh, location));
    this.mesh = mesh;
    this.location = location;
  }
}
