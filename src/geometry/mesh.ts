import { getOrCreate } from "../arrays.ts";
import { cellOutline } from "./cell-outline.ts";
import type { MeshLocation } from "./cells.ts";
import { clipToBox, type Outline, outlineKm2, planarArea, reversed, unflattened } from "./convex-clip.ts";
import { density, inSpace } from "./ellipsoid.ts";
import { barycentricStencil } from "./interpolation.ts";
import { longitudeNear } from "./longitude.ts";
import { meshOutline } from "./mesh-outline.ts";
import { PolygonCells, type Tiling } from "./polygon-cells.ts";
import { type Point, type Ring, ringBox, type Shape, wrapLongitude } from "./shape.ts";
import type { Stencil } from "./stencil.ts";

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

export type { MeshLocation };

const SMALL_DEGREES = 0.05;
const DEGREE = 180 / Math.PI;

/** The mean of some points, whose longitudes run on past ±180. Beside a pole it is taken in space. */
function middleOf(points: Point[]): Point {
  if (points.every(([lon, lat]) => Math.abs(lon - points[0][0]) < 90 || Math.abs(lat) < 60))
    return [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const [x, y, z] = points.map(inSpace).reduce((sum, point) => sum.map((part, axis) => part + point[axis]));
  return [wrapLongitude(Math.atan2(y, x) * DEGREE, points[0][0] - 180), Math.atan2(z, Math.hypot(x, y)) * DEGREE];
}

const isAtPole = (point: Point): boolean => Math.abs(point[1]) > 90 - 1e-6;

/** An element at a pole is no polygon of its corners, so it is cut along meridians. A corner on the pole takes the cap. */
function sectorsOf(outline: Outline, points: Point[]): Outline[] {
  const [west, south, east, north] = ringBox(unflattened(outline));
  const pole = points.find(isAtPole)?.[1] ?? 0;
  const [low, high] =
    pole > 0
      ? [south, north - 0.55 * (north - south)]
      : pole < 0
        ? [south + 0.55 * (north - south), north]
        : [south, north];
  const lonOf = (point: Point): number => wrapLongitude(point[0], west - 1e-6);
  const rim = points.filter((point) => !isAtPole(point)).sort((a, b) => lonOf(a) - lonOf(b));
  return points.map((point) => {
    const i = rim.indexOf(point);
    if (i < 0) return clipToBox(outline, pole > 0 ? [west, high, east, north] : [west, south, east, low]);
    const [left, right] = [rim[i - 1], rim[i + 1]].map((other) => other && (lonOf(point) + lonOf(other)) / 2);
    return clipToBox(outline, [left ?? west, low, right ?? east, high]);
  });
}

/** Polygons that share their corners. */
export class Mesh {
  readonly coordinates: MeshCoordinates;
  readonly nodeCount: number;
  readonly elementCount: number;
  readonly #cells = new Map<MeshLocation, MeshCells>();
  #around: { starts: Int32Array; elements: Int32Array } | undefined;
  #outline: Promise<Shape> | undefined;

  constructor(coordinates: MeshCoordinates) {
    this.coordinates = coordinates;
    this.nodeCount = coordinates.lon.length;
    this.elementCount = coordinates.corners.length / coordinates.width;
  }

  cellsOn(location: MeshLocation): MeshCells {
    return getOrCreate(this.#cells, location, () => new MeshCells(this, location));
  }

  /** Returns the whole domain, with its islands as holes. It is traced on first use. */
  outline(): Promise<Shape> {
    this.#outline ??= meshOutline(this);
    return this.#outline;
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
    return this.nodesOf(element).map((node, _, [first]) => [longitudeNear(lon[node], lon[first]), lat[node]]);
  }

  outlineOf(element: number): Outline {
    const { lon, lat, corners, width } = this.coordinates;
    const outline: Outline = [];
    for (let i = element * width; i < (element + 1) * width && corners[i] >= 0; i++) {
      const east = lon[corners[i]];
      outline.push(outline.length > 0 ? longitudeNear(east, outline[0]) : east, lat[corners[i]]);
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
    const [nodes, points] = [this.nodesOf(element), this.pointsOf(element)];
    if (points.some((point) => isAtPole(point) || Math.abs(point[0] - points[0][0]) > 90))
      return sectorsOf(this.outlineOf(element), points).map((part, i) => [nodes[i], part]);
    const [a, b, c] = points;
    const centre = nodes.length === 3 ? [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3] : this.centroidOf(element);
    return points.map((point, i) => {
      const next = points[(i + 1) % points.length];
      const last = points[(i + points.length - 1) % points.length];
      const part = [
        point[0],
        point[1],
        (point[0] + next[0]) / 2,
        (point[1] + next[1]) / 2,
        centre[0],
        centre[1],
        (point[0] + last[0]) / 2,
        (point[1] + last[1]) / 2,
      ];
      return [nodes[i], planarArea(part) < 0 ? reversed(part) : part];
    });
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

  override ringsOf(cell: number): Ring[] {
    if (this.location === "element") return super.ringsOf(cell);
    const parts = this.mesh.elementsAround(cell).flatMap((element) => this.mesh.partsOf(element));
    return parts.filter(([node]) => node === cell).map(([, part]) => unflattened(part));
  }

  override stencilAt(cell: number, [lon, lat]: Point): Stencil {
    // An element's value holds throughout the element.
    if (this.location === "element") return [[cell, 1]];
    const found = this.pieceAt(lon, lat) as { piece: number; lon: number };
    return barycentricStencil(this.mesh.nodesOf(found.piece), this.mesh.pointsOf(found.piece), [found.lon, lat]);
  }
}
