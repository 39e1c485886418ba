import Flatbush from "flatbush";
import { badInput } from "../errors.ts";
import { enclosingBox } from "./antimeridian.ts";
import type { Cells } from "./cells.ts";
import {
  clipToBox,
  flattened,
  type Outline,
  outlineHolds,
  outlineKm2,
  overlapKm2,
  planarArea,
  unflattened,
} from "./convex-clip.ts";
import { curvilinearStencil } from "./interpolation.ts";
import { type Box, type Point, type Ring, ringBox, type Shape, shifted, turnsInto, wrapLongitude } from "./shape.ts";
import type { Stencil } from "./stencil.ts";
import { WeightCache } from "./weight-cache.ts";
import { LEAST_OVERLAP, type Weights, WeightsBuilder } from "./weights.ts";

/** Polygons that tile part of the Earth, and the cells that they belong to. */
export interface Tiling {
  layout: string;
  rows: number;
  columns: number;
  pieces: number;
  /** Anticlockwise, with longitudes that run on past ±180. Empty for a piece that lies nowhere. */
  outlineOf(piece: number): Outline;
  /** Left out where each piece is the cell of its own number. */
  partsOf?(piece: number): [cell: number, part: Outline][];
  /** A quicker way to the areas of those parts. */
  shareOut?(piece: number, tell: (cell: number, km2: number) => void): void;
  centreOf(cell: number): Point;
}

/** Told of each piece near a polygon, with the polygon's rings around it; without them where the piece is wholly inside. */
type Visit = (piece: number, rings: Outline[] | undefined) => void;

const LEAF_PIECES = 6;

/** Any polygons as cells: those of a curvilinear grid, or of a mesh. */
export class PolygonCells implements Cells {
  readonly rows: number;
  readonly columns: number;
  readonly box: Box;
  readonly weights: WeightCache = new WeightCache(this);
  readonly tiling: Tiling;
  readonly #boxes: Float64Array;
  #index: Flatbush | undefined;
  #tally: Float64Array | undefined;
  readonly #reach: [west: number, east: number] = [Infinity, -Infinity];

  constructor(tiling: Tiling) {
    this.rows = tiling.rows;
    this.columns = tiling.columns;
    this.tiling = tiling;
    const boxes = new Float64Array(tiling.pieces * 4);
    // One box for each degree of longitude is enough to find the narrowest around them all.
    const strips = new Map<number, Box>();
    for (let piece = 0; piece < tiling.pieces; piece++) {
      const outline = tiling.outlineOf(piece);
      let west = Infinity;
      let south = Infinity;
      let east = -Infinity;
      let north = -Infinity;
      for (let i = 0; i < outline.length; i += 2) {
        west = Math.min(west, outline[i]);
        east = Math.max(east, outline[i]);
        south = Math.min(south, outline[i + 1]);
        north = Math.max(north, outline[i + 1]);
      }
      // A piece that lies nowhere is put beyond the pole, where nothing looks.
      if (outline.length === 0) [west, south, east, north] = [0, 91, 0, 91];
      boxes[4 * piece] = west;
      boxes[4 * piece + 1] = south;
      boxes[4 * piece + 2] = east;
      boxes[4 * piece + 3] = north;
      if (outline.length === 0) continue;
      const strip = strips.get(Math.floor(west));
      if (strip) {
        strip[0] = Math.min(strip[0], west);
        strip[1] = Math.min(strip[1], south);
        strip[2] = Math.max(strip[2], east);
        strip[3] = Math.max(strip[3], north);
      } else strips.set(Math.floor(west), [west, south, east, north]);
    }
    if (strips.size === 0) throw badInput("none of its cells has a position and a size");
    for (const [west, , east] of strips.values())
      this.#reach = [Math.min(this.#reach[0], west), Math.max(this.#reach[1], east)];
    this.#boxes = boxes;
    this.box = enclosingBox([...strips.values()]);
  }

  /** The pieces whose boxes meet this one, in the tiling's own longitudes. */
  #near([west, south, east, north]: Box): number[] {
    if (!this.#index) {
      const boxes = this.#boxes;
      this.#index = new Flatbush(this.tiling.pieces);
      for (let i = 0; i < boxes.length; i += 4) this.#index.add(boxes[i], boxes[i + 1], boxes[i + 2], boxes[i + 3]);
      this.#index.finish();
    }
    return this.#index.search(west, south, east, north);
  }

  /** Halves the pieces again and again, cutting the rings down as it goes, so that each piece meets only the few edges near it. */
  #descend(rings: Outline[], pieces: number[], visit: Visit): void {
    const boxes = this.#boxes;
    const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
    for (let i = 0; i < pieces.length; i++) {
      const piece = pieces[i];
      if (boxes[4 * piece] < box[0]) box[0] = boxes[4 * piece];
      if (boxes[4 * piece + 1] < box[1]) box[1] = boxes[4 * piece + 1];
      if (boxes[4 * piece + 2] > box[2]) box[2] = boxes[4 * piece + 2];
      if (boxes[4 * piece + 3] > box[3]) box[3] = boxes[4 * piece + 3];
    }
    const near = rings.map((ring) => clipToBox(ring, box)).filter(({ length }) => length >= 6);
    const share = near.reduce((sum, ring) => sum + planarArea(ring), 0) / ((box[2] - box[0]) * (box[3] - box[1]));
    if (!(share > 1e-14)) return;
    const isInside = share > 1 - 1e-12;
    if (!isInside && pieces.length > LEAF_PIECES) {
      const longer = Number(box[3] - box[1] > box[2] - box[0]);
      for (const axis of [longer, 1 - longer]) {
        const middle = box[axis] + box[axis + 2];
        const low: number[] = [];
        const high: number[] = [];
        for (let i = 0; i < pieces.length; i++) {
          const at = 4 * pieces[i] + axis;
          if (boxes[at] + boxes[at + 2] > middle) high.push(pieces[i]);
          else low.push(pieces[i]);
        }
        if (low.length === 0 || high.length === 0) continue;
        this.#descend(near, low, visit);
        this.#descend(near, high, visit);
        return;
      }
    }
    for (const piece of pieces) visit(piece, isInside ? undefined : near);
  }

  #visit(shape: Shape, visit: Visit): void {
    for (const polygon of shape) {
      const [west, south, east, north] = ringBox(polygon[0]);
      for (const shift of turnsInto(west, east, ...this.#reach)) {
        const pieces = this.#near([west + shift, south, east + shift, north]);
        if (pieces.length > 0)
          this.#descend(
            polygon.map((ring) => flattened(shifted(ring, shift))),
            pieces,
            visit,
          );
      }
    }
  }

  #partsOf(piece: number): [cell: number, part: Outline][] {
    return this.tiling.partsOf?.(piece) ?? [[piece, this.tiling.outlineOf(piece)]];
  }

  /** Sums what `collect` tells of each cell. */
  #weightsFrom(collect: (tell: (cell: number, weight: number) => void) => void, most = Infinity): Weights {
    this.#tally ??= new Float64Array(this.rows * this.columns);
    const [tally, told] = [this.#tally, [] as number[]];
    collect((cell, weight) => {
      if (tally[cell] === 0 && weight > 0) told.push(cell);
      tally[cell] += weight;
    });
    const builder = new WeightsBuilder(this.columns);
    for (const cell of Int32Array.from(told).sort()) {
      builder.add(cell, Math.min(most, tally[cell]));
      tally[cell] = 0;
    }
    return builder.finish();
  }

  get layout(): string {
    return this.tiling.layout;
  }

  overlaps(shape: Shape): Weights {
    const { tiling } = this;
    return this.#weightsFrom((tell) =>
      this.#visit(shape, (piece, rings) => {
        const outline = rings || !tiling.shareOut ? tiling.outlineOf(piece) : [];
        const whole = outlineKm2(outline);
        const area = rings ? overlapKm2(rings, outline) : whole;
        if (rings && !(area > LEAST_OVERLAP * whole)) return;
        if (!tiling.shareOut) tell(piece, area);
        else if (!rings || area > whole * (1 - 1e-12)) tiling.shareOut(piece, tell);
        else {
          for (const [cell, part] of this.#partsOf(piece)) {
            const shared = overlapKm2(rings, part);
            if (shared > (LEAST_OVERLAP * whole) / 3) tell(cell, shared);
          }
        }
      }),
    );
  }

  centresIn(shape: Shape): Weights {
    const rings = shape.flat().map(flattened);
    const holds = ([lon, lat]: Point): boolean =>
      rings.filter((ring) => outlineHolds(ring, wrapLongitude(lon, -180), Math.min(lat, 90 - 1e-9))).length % 2 === 1;
    const collect = (tell: (cell: number, weight: number) => void): void =>
      this.#visit(shape, (piece, near) => {
        for (const [cell] of this.#partsOf(piece)) if (!near || holds(this.centreOf(cell))) tell(cell, 1);
      });
    return this.#weightsFrom(collect, 1);
  }

  estimate(): number {
    // These cells are all in memory already, so their weights are within reach too.
    return 0;
  }

  /** The piece that holds a point, with the point's longitude as that piece counts it. */
  pieceAt(lon: number, lat: number): { piece: number; lon: number } | undefined {
    for (const shift of turnsInto(lon - 1e-9, lon + 1e-9, ...this.#reach)) {
      const x = lon + shift;
      const near = this.#near([x, lat, x, lat]);
      // A point on the domain's rim belongs to it, whichever side that is.
      for (const [dx, dy] of NUDGES) {
        const piece = near.find((piece) => outlineHolds(this.tiling.outlineOf(piece), x + dx, lat + dy));
        if (piece !== undefined) return { piece, lon: x };
      }
    }
    return undefined;
  }

  cellAt(lon: number, lat: number): number {
    const found = this.pieceAt(lon, lat);
    if (!found || !this.tiling.partsOf) return found?.piece ?? -1;
    const parts = this.#partsOf(found.piece);
    const holder = NUDGES.flatMap(([dx, dy]) =>
      parts.filter(([, part]) => outlineHolds(part, found.lon + dx, lat + dy)),
    )[0];
    return (holder ?? parts[0])[0];
  }

  centreOf(cell: number): Point {
    return this.tiling.centreOf(cell);
  }

  ringsOf(cell: number): Ring[] {
    return [unflattened(this.tiling.outlineOf(cell))];
  }

  stencilAt(cell: number, point: Point): Stencil {
    return curvilinearStencil(this, cell, point);
  }
}

const NUDGES = [
  [0, 0],
  ...[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((i) => [
    1e-9 * Math.cos(0.1 + (i * Math.PI) / 6),
    1e-9 * Math.sin(0.1 + (i * Math.PI) / 6),
  ]),
];
