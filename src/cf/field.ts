import { kept, product } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { type ArrayVariable, only, type Slice, textOf, type Values } from "../sources/array-source.ts";
import { type Axes, axesOf, refuseUnknown } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";
import type { GridDescription } from "./grid.ts";
import { type Packing, packingOf } from "./packing.ts";
import { type Placement, placementOf } from "./placement.ts";
import { readGrid } from "./read-grid.ts";
import { type FileSteps, readSteps } from "./time-axis.ts";
import { isTimeUnits } from "./time-units.ts";
import { surfaceLevel } from "./vertical.ts";

/** A rectangle of cells. */
export interface Window {
  row: number;
  column: number;
  rows: number;
  columns: number;
}

/** The same values with their dimensions in the order `wanted`. */
function transposed(values: Values, counts: number[], wanted: number[]): Values {
  const long = wanted.filter((position) => counts[position] > 1);
  if (long.every((position, i) => i === 0 || position > long[i - 1])) return values;
  const [outer, middle, inner] = wanted.map((position) => ({
    count: counts[position] ?? 1,
    stride: product(counts.slice(position + 1)),
  }));
  const result = values.slice();
  let next = 0;
  for (let i = 0; i < outer.count; i++) {
    for (let j = 0; j < middle.count; j++) {
      for (let k = 0; k < inner.count; k++)
        result[next++] = values[i * outer.stride + j * middle.stride + k * inner.stride];
    }
  }
  return result;
}

/** One variable of one open file, seen as steps of rows of cells whatever order it is stored in. */
export class Field {
  readonly variable: ArrayVariable;
  readonly #coordinates: Coordinates;
  readonly #placement: Placement | undefined;
  readonly #axes: Axes;

  constructor(coordinates: Coordinates, variable: ArrayVariable) {
    this.variable = variable;
    this.#coordinates = coordinates;
    const { header } = coordinates.source;
    this.#placement = placementOf(header, variable);
    this.#axes = axesOf(header, variable, this.#placement ? [this.#placement.row, this.#placement.column] : []);
  }

  async grid(): Promise<GridDescription> {
    const placement = this.#placement;
    if (!placement) {
      throw badInput(
        "nothing says where it lies: it has no longitudes and latitudes (in degrees_east and degrees_north), and no x and y with a grid mapping or crs (--crs)",
      );
    }
    const { axes, centres, plane, mapping, row, column } = placement;
    const key = [axes, centres, plane]
      .flatMap((pair) => [pair?.x.name, pair?.y.name])
      .concat(mapping?.name, this.variable.dimensions[row], this.variable.dimensions[column]);
    return kept(this.#coordinates.grids, key.join(), () => readGrid(this.#coordinates, this.variable, placement));
  }

  /** What is stored together. */
  get chunk(): { steps: number; rows: number; columns: number } | undefined {
    const { chunks } = this.variable;
    const along = (position = -1): number => chunks?.[position] ?? 1;
    return (
      chunks && {
        steps: along(this.#axes.time?.position),
        rows: along(this.#placement?.row),
        columns: along(this.#placement?.column),
      }
    );
  }

  /** Undefined for a variable without time. Fails for one whose other dimensions cannot be understood. */
  async steps(): Promise<FileSteps | undefined> {
    refuseUnknown(this.#axes);
    if (this.variable.shape.includes(0)) throw badInput("it holds no values: one of its dimensions is empty");
    const time = this.#axes.time?.coordinate;
    const isSpare = time && product(time.shape) === 1 && !isTimeUnits(textOf(time.attributes, "units") ?? "");
    return time && !isSpare ? readSteps(this.#coordinates, time) : undefined;
  }

  /** The coordinate of the level that is read. */
  async surface(): Promise<number | undefined> {
    const { coordinate } = this.#axes.level ?? {};
    const levels = coordinate && (await this.#coordinates.values(coordinate));
    const level = levels?.[surfaceLevel(coordinate as ArrayVariable, levels)];
    return Number.isFinite(level) ? level : undefined;
  }

  packing(undeclaredFills?: readonly number[]): Packing {
    return packingOf(this.variable, undeclaredFills);
  }

  /** Stored numbers at the surface, by step, then row, then column. */
  async read(steps: Slice, window: Window, signal?: AbortSignal): Promise<Values> {
    const { time, level } = this.#axes;
    const slices = this.variable.shape.map(() => only(0));
    const [t, { row: y, column: x }] = [time?.position ?? -1, this.#placement as Placement];
    if (t >= 0) slices[t] = steps;
    slices[y] = { start: window.row, count: window.rows, stride: 1 };
    slices[x] = { start: window.column, count: window.columns, stride: 1 };
    if (level && this.variable.shape[level.position] > 1) {
      slices[level.position] = only(surfaceLevel(level.coordinate, await this.#coordinates.values(level.coordinate)));
    }
    const values = await this.#coordinates.source.read(this.variable.name, slices, signal);
    return transposed(
      values,
      slices.map(({ count }) => count),
      [t, y, x],
    );
  }
}
