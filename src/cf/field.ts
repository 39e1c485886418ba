import { getOrCreate, product } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { type ArrayVariable, only, type Slice, textOf, type Values } from "../sources/array-source.ts";
import { isTimeUnits } from "../units/time-units.ts";
import { type Axes, axesOf, refuseUnknown } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";
import type { GridDescription } from "./grid.ts";
import { type Packing, packingOf } from "./packing.ts";
import { type Placement, placementOf } from "./placement.ts";
import { readGrid } from "./read-grid.ts";
import { type FileSteps, readSteps } from "./time-axis.ts";
import { type Levels, metresIn, readDepths, readLevels, type TerrainFollowing } from "./vertical.ts";

/** A rectangle of cells. */
export interface Window {
  row: number;
  column: number;
  rows: number;
  columns: number;
}

/** The size of the pieces that a variable is stored in. */
export interface Chunking {
  steps: number;
  rows: number;
  columns: number;
  /** The rows and columns of the whole. */
  extent: number[];
}

/** The same values with their dimensions in the order `wanted`, where -1 stands for one that they lack. */
function transposed(values: Values, counts: number[], wanted: number[]): Values {
  const long = wanted.filter((position) => counts[position] > 1);
  if (long.every((position, i) => i === 0 || position > long[i - 1])) return values;
  const [t, z, y, x] = wanted.map((position) => ({
    count: counts[position] ?? 1,
    stride: product(counts.slice(position + 1)),
  }));
  const result = values.slice();
  let next = 0;
  for (let plane = 0; plane < t.count * z.count; plane++) {
    const first = Math.floor(plane / z.count) * t.stride + (plane % z.count) * z.stride;
    for (let j = 0; j < y.count; j++) {
      for (let i = 0; i < x.count; i++) result[next++] = values[first + j * y.stride + i * x.stride];
    }
  }
  return result;
}

// ROMS's land and FVCOM's dry cells: 0 where there is no water.
const WET_MASK = /^((wetdry_)?mask_(rho|u|v|psi)|wet_(nodes|cells))$/;

// SCHISM's are 1 where there is none.
const DRY_FLAG = /^(dryFlag(Node|Element)|wetdry_(node|elem))$/;

const isMask = ({ name }: ArrayVariable): boolean => WET_MASK.test(name) || DRY_FLAG.test(name);

/** One variable of one open file, seen as steps of levels of rows of cells whatever order it is stored in. */
export class Field {
  readonly variable: ArrayVariable;
  readonly coordinates: Coordinates;
  readonly placement: Placement | undefined;
  readonly #axes: Axes;
  #levels: Promise<Levels> | undefined;

  constructor(coordinates: Coordinates, variable: ArrayVariable) {
    this.variable = variable;
    this.coordinates = coordinates;
    const { header } = coordinates.source;
    this.placement = placementOf(header, variable, coordinates.lentGrids);
    this.#axes = axesOf(header, variable, this.placement ? [this.placement.row, this.placement.column] : []);
  }

  /** The names of its dimensions along rows and columns. */
  get across(): string {
    const { row = -1, column = -1 } = this.placement ?? {};
    return [row, column].map((position) => this.variable.dimensions[position]).join();
  }

  async grid(): Promise<GridDescription> {
    const { placement } = this;
    if (!placement) {
      throw badInput(
        textOf(this.variable.attributes, "location") === "edge"
          ? "it lies on a mesh's edges, which have no area"
          : "nothing says where it lies: it has no longitudes and latitudes (in degrees_east and degrees_north), no x and y with a grid mapping or crs (--crs), and no mesh. If its mesh or grid is in a file of its own, give that as a source too",
      );
    }
    const { axes, centres, plane, mapping } = placement;
    const key = [axes, centres, plane]
      .flatMap((pair) => [pair?.x.name, pair?.y.name])
      .concat(mapping?.name, this.across);
    return getOrCreate(this.coordinates.grids, key.join(), () => readGrid(this.coordinates, this.variable, placement));
  }

  /** What is stored together. */
  get chunk(): Chunking | undefined {
    const { chunks } = this.variable;
    const along = (position = -1): number => chunks?.[position] ?? 1;
    return (
      chunks && {
        steps: along(this.#axes.time?.position),
        rows: along(this.placement?.row),
        columns: along(this.placement?.column),
        extent: [this.placement?.row, this.placement?.column].map(
          (position = -1) => this.variable.shape[position] ?? 1,
        ),
      }
    );
  }

  get hasSteps(): boolean {
    return (this.#axes.time?.position ?? -1) >= 0;
  }

  /** Undefined for a variable without time. Fails for one whose other dimensions cannot be understood. */
  async steps(): Promise<FileSteps | undefined> {
    refuseUnknown(this.#axes);
    if (this.variable.shape.includes(0)) throw badInput("it holds no values: one of its dimensions is empty");
    const time = this.#axes.time?.coordinate;
    const isSpare = time && product(time.shape) === 1 && !isTimeUnits(textOf(time.attributes, "units") ?? "");
    return time && !isSpare
      ? getOrCreate(this.coordinates.steps, time, () => readSteps(this.coordinates, time))
      : undefined;
  }

  /** A variable without depth has one. */
  levels(): Promise<Levels> {
    const { level } = this.#axes;
    this.#levels ??= level ? readLevels(this.coordinates, level) : Promise.resolve({ order: [0] });
    return this.#levels;
  }

  /** The coordinate of its top level, in metres where it is a length. */
  async surface(): Promise<number | undefined> {
    const level = (await this.levels()).values?.[0];
    const factor = metresIn(textOf(this.#axes.level?.coordinate?.attributes ?? {}, "units")) ?? 1;
    return level !== undefined && Number.isFinite(level) ? level * factor : undefined;
  }

  async depths(): Promise<number[] | TerrainFollowing> {
    if (!this.#axes.level) throw badInput("it has no levels.");
    return readDepths(this.coordinates, this.#axes.level, await this.levels());
  }

  /** The file's masks that say where its cells hold water. */
  wetMasks(): Field[] {
    const { variable, coordinates } = this;
    const fits = (other: ArrayVariable): boolean =>
      isMask(other) && other.dimensions.every((dimension) => variable.dimensions.includes(dimension));
    if (isMask(variable)) return [];
    return [...coordinates.source.header.variables.values()]
      .filter(fits)
      .map((mask) => new Field(coordinates, mask))
      .filter(({ across }) => across === this.across);
  }

  /** For a mask: gives 0 where there is no water, however it is stored. */
  wetness(): Packing {
    return { ...this.packing(), ...(DRY_FLAG.test(this.variable.name) && { scale: -1, offset: 1 }) };
  }

  packing(undeclaredFills?: readonly number[]): Packing {
    return packingOf(this.variable, undeclaredFills);
  }

  /** Stored numbers by step, then stored level, then row, then column. */
  async read(steps: Slice, levels: Slice, window: Window): Promise<Values> {
    const slices = this.variable.shape.map(() => only(0));
    const { row, column } = this.placement as Placement;
    const positions = [this.#axes.time?.position ?? -1, this.#axes.level?.position ?? -1, row, column];
    const wanted = [
      steps,
      levels,
      { start: window.row, count: window.rows, stride: 1 },
      { start: window.column, count: window.columns, stride: 1 },
    ];
    for (const [i, position] of positions.entries()) if (position >= 0) slices[position] = wanted[i];
    const values = await this.coordinates.source.read(this.variable.name, slices, this.coordinates.signal);
    return transposed(
      values,
      slices.map(({ count }) => count),
      positions,
    );
  }
}
