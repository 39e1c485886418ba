import { getOrCreate, product, range } from "../arrays.ts";
import type { Cells } from "../geometry/cells.ts";
import { offsetKm } from "../geometry/distance.ts";
import {
  type ArraySource,
  type ArrayVariable,
  type Attributes,
  only,
  type Slice,
  textOf,
} from "../sources/array-source.ts";
import { Coordinates } from "./coordinates.ts";
import { Field } from "./field.ts";
import { cellsOf, type GridDescription } from "./grid.ts";
import { packingOf, unpack } from "./packing.ts";

/** A vector's parts along a grid's columns and rows, and a variable on the cells where they are wanted. */
interface GridVector {
  u: ArrayVariable;
  v: ArrayVariable;
  centre: ArrayVariable;
}

const ALONG_X = /^x_|_x_/;

export const eastwardName = (name: string): string => `${name}_eastward`;
export const northwardName = (name: string): string => `${name}_northward`;

function gridVectors(coordinates: Coordinates): GridVector[] {
  const { variables } = coordinates.source.header;
  const all = [...variables.values()];
  const standardName = ({ attributes }: ArrayVariable): string => textOf(attributes, "standard_name") ?? "";
  const rho = all.find(({ dimensions, name }) => name === "lon_rho" && dimensions.length === 2);
  return all.flatMap((u): GridVector[] => {
    const v = variables.get(u.name.replace(/[ux]/i, (letter) => String.fromCharCode(letter.charCodeAt(0) + 1)));
    if (!v || v === u || v.shape.length !== u.shape.length || u.shape.length < 2) return [];
    if (u.dimensions.at(-1) === "xi_u" && v.dimensions.at(-2) === "eta_v")
      return rho && /^(u|sustr|bustr)/.test(u.name) ? [{ u, v, centre: rho }] : [];
    if (!ALONG_X.test(standardName(u)) || u.dimensions.join() !== v.dimensions.join()) return [];
    const { placement } = new Field(coordinates, u);
    const isCurved =
      placement && !placement.axes && placement.row === u.shape.length - 2 && placement.column > placement.row;
    return isCurved ? [{ u, v, centre: u }] : [];
  });
}

function turnedVariable({ u, v, centre }: GridVector, isEast: boolean): ArrayVariable {
  const [part, word] = isEast ? [u, "eastward"] : [v, "northward"];
  const text = (value: string | undefined): Attributes[string] => ({ type: "text", value: value ?? "" });
  const own = (name: string): string | undefined => textOf(part.attributes, name);
  return {
    name: (isEast ? eastwardName : northwardName)(part.name),
    type: "float64",
    dimensions: [...u.dimensions.slice(0, -2), ...centre.dimensions.slice(-2)],
    shape: [...u.shape.slice(0, -2), ...centre.shape.slice(-2)],
    attributes: {
      units: text(own("units")),
      long_name: text(`${word} part of ${u.name} and ${v.name}`),
      standard_name: text(/^[uv]$/.test(part.name) ? `${word}_sea_water_velocity` : undefined),
      coordinates: text(centre === u ? own("coordinates") : "lon_rho lat_rho"),
      grid_mapping: text(own("grid_mapping")),
    },
  };
}

const knownCells = new WeakMap<GridDescription, Cells>();

const indicesOf = ({ start, count, stride }: Slice): number[] => range(count).map((i) => start + i * stride);

/** The anticlockwise angle from east to the grid's x axis, and 1 or -1 for the side on which y lies, for each cell. */
async function anglesOf(
  coordinates: Coordinates,
  { centre }: GridVector,
  [rows, columns]: Slice[],
): Promise<number[][]> {
  const stored = coordinates.source.header.variables.get("angle");
  if (stored?.dimensions.join() === centre.dimensions.slice(-2).join()) {
    const factor = /^deg/i.test(textOf(stored.attributes, "units") ?? "") ? Math.PI / 180 : 1;
    return Array.from(await coordinates.numbers(stored, [rows, columns]), (angle) => [angle * factor, 1]);
  }
  const field = new Field(coordinates, centre);
  const grid = await field.grid();
  const cells = getOrCreate(knownCells, grid, () => cellsOf(grid));
  // x and y point to where their coordinates rise, whichever way the array runs.
  const { plane } = field.placement ?? {};
  const [xSign, ySign] = await Promise.all(
    [plane?.x, plane?.y].map(async (axis) => {
      const [first, second] = axis ? await coordinates.values(axis) : [0, 1];
      return Math.sign(second - first);
    }),
  );
  const across = (cell: number, before: number, after: number, sign: number): number[] => {
    const [from, to] = [cell - before, cell + after].map((end) => offsetKm(cells.centreOf(cell), cells.centreOf(end)));
    return to.map((part, axis) => sign * (part - from[axis]));
  };
  return indicesOf(rows).flatMap((row) =>
    indicesOf(columns).map((column) => {
      const cell = row * cells.columns + column;
      const x = across(cell, Number(column > 0), Number(column < cells.columns - 1), xSign);
      const y = across(cell, row > 0 ? cells.columns : 0, row < cells.rows - 1 ? cells.columns : 0, ySign);
      return [Math.atan2(x[1], x[0]), Math.sign(x[0] * y[1] - x[1] * y[0])];
    }),
  );
}

/** The mean of the two faces of each cell. Nothing flows through a face on land; `isDry` marks cells with two such. */
async function atCentres(
  { source, signal }: Coordinates,
  part: ArrayVariable,
  slices: Slice[],
  staggered: number | undefined,
): Promise<{ values: Float64Array; isDry: Uint8Array }> {
  const read = async (variable: ArrayVariable, wanted: Slice[]): Promise<Float64Array> =>
    unpack(await source.read(variable.name, wanted, signal), packingOf(variable));
  if (staggered === undefined) return { values: await read(part, slices), isDry: new Uint8Array() };
  const rank = slices.length;
  // Face i lies between the cells i and i + 1. A cell at the rim has one.
  const faces = [rank - 2, rank - 1].map((axis) =>
    indicesOf(slices[axis]).map((index) =>
      [index - Number(axis === rank + staggered), index].map((face) =>
        Math.max(0, Math.min(face, part.shape[axis] - 1)),
      ),
    ),
  );
  const [rows, columns] = faces.map((pairs) => ({
    ...only(pairs[0][0]),
    count: pairs[pairs.length - 1][1] - pairs[0][0] + 1,
  }));
  const mask = source.header.variables.get(staggered === -1 ? "mask_u" : "mask_v");
  const [stored, wet] = await Promise.all([
    read(part, [...slices.slice(0, -2), rows, columns]),
    mask && read(mask, [rows, columns]),
  ]);
  const size = product(slices.map(({ count }) => count));
  const result = { values: new Float64Array(size), isDry: new Uint8Array(size).fill(1) };
  for (let first = 0, at = 0; first < stored.length; first += rows.count * columns.count) {
    for (const row of faces[0]) {
      for (const column of faces[1]) {
        for (let side = 0; side < 2; side++) {
          const face = (row[side] - rows.start) * columns.count + column[side] - columns.start;
          if (Number.isNaN(stored[first + face]) || (wet && wet[face] < 0.5)) continue;
          result.values[at] += stored[first + face] / 2;
          result.isDry[at] = 0;
        }
        at++;
      }
    }
  }
  return result;
}

/** The source, with eastward and northward parts for each vector that it stores along a curved grid's own axes. */
export function withEarthCurrents(source: ArraySource, crs: string | undefined, signal?: AbortSignal): ArraySource {
  const coordinates = new Coordinates(source, { crs, signal });
  const added = new Map(
    gridVectors(coordinates)
      .flatMap((vector) =>
        [true, false].map((isEast) => ({ vector, isEast, variable: turnedVariable(vector, isEast) })),
      )
      .filter(({ variable }) => !source.header.variables.has(variable.name))
      .map((part) => [part.variable.name, part]),
  );
  if (added.size === 0) return source;
  const variables = new Map(source.header.variables);
  for (const [name, { variable }] of added) variables.set(name, variable);
  return {
    version: source.version,
    costs: source.costs,
    header: { ...source.header, variables },
    close: () => source.close(),
    async read(name, slices, own) {
      const part = added.get(name);
      if (!part) return source.read(name, slices, own);
      const { vector, isEast } = part;
      const isStaggered = vector.centre !== vector.u;
      const [u, v, angles] = await Promise.all([
        atCentres(coordinates, vector.u, slices, isStaggered ? -1 : undefined),
        atCentres(coordinates, vector.v, slices, isStaggered ? -2 : undefined),
        anglesOf(coordinates, vector, slices.slice(-2)),
      ]);
      const shares = angles.map(([angle, side]) =>
        isEast ? [Math.cos(angle), -side * Math.sin(angle)] : [Math.sin(angle), side * Math.cos(angle)],
      );
      return u.values.map((along, i) => {
        const share = shares[i % shares.length];
        return u.isDry[i] && v.isDry[i] ? Number.NaN : along * share[0] + v.values[i] * share[1];
      });
    },
  };
}
