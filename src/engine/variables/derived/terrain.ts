import { getOrCreate, range } from "../../../arrays.ts";
import type { Window } from "../../../cf/field.ts";
import { badInput } from "../../../errors.ts";
import type { Cells } from "../../../geometry/cells.ts";
import { offsetKm } from "../../../geometry/distance.ts";
import { conversion } from "../../../units/units.ts";
import { cellAtWindowIndex } from "../../reading/cell-means.ts";
import { type CellReader, type Plane, withRead } from "../../reading/cell-reader.ts";
import { windowCellCount } from "../../reading/windows.ts";
import { CellVariable } from "../cell-variable.ts";
import type { VariableInfo } from "../stored-types.ts";
import type { VariableWithCells } from "../variable.ts";
import { compassBearing } from "./cellwise.ts";

/**
 * Computes a measure from the heights of a cell and its eight neighbours, row by row, so that the cell itself is at
 * index 4. `gradient` gives the rise per metre to the east and to the north.
 */
type TerrainMeasure = (heights: number[], gradient: () => number[]) => number;

const meanOverNeighbours = (values: number[]): number => values.reduce((a, b) => a + b) / 8;

/** The terrain measures that Wilson and others (2007) define for the sea floor, with Horn's (1981) gradient. */
export const TERRAIN_MEASURES: Record<string, { measure: TerrainMeasure; labels?: Partial<VariableInfo> }> = {
  slope: {
    measure: (_, gradient) => (Math.atan(Math.hypot(...gradient())) * 180) / Math.PI,
    labels: { units: "degrees" },
  },
  aspect: {
    measure(_, gradient) {
      const [east, north] = gradient();
      return compassBearing(-east, -north);
    },
    labels: { units: "degrees", isDirection: true },
  },
  roughness: { measure: (heights) => Math.max(...heights) - Math.min(...heights) },
  tpi: { measure: (heights) => meanOverNeighbours(heights.map((height) => heights[4] - height)) },
  tri: { measure: (heights) => meanOverNeighbours(heights.map((height) => Math.abs(heights[4] - height))) },
};

/** Returns Horn's weighted differences of a 3 by 3 block of values: along the rows, and then across them. */
const hornDifferences = ([a, b, c, d, , f, g, h, i]: number[]): number[] => [
  c + 2 * f + i - (a + 2 * d + g),
  g + 2 * h + i - (a + 2 * b + c),
];

/**
 * Returns the rise per metre to the east and to the north. The differences are taken of the neighbours' positions as
 * well as of their heights, so the grid may be rotated or curved.
 */
function gradientAt(cells: Cells, cell: number, heights: number[]): number[] {
  const centre = cells.centreOf(cell);
  const offsets = range(9).map((i) => {
    const neighbour = cells.centreOf(cell + (Math.floor(i / 3) - 1) * cells.columns + (i % 3) - 1);
    return offsetKm(centre, neighbour);
  });
  const [eastAlong, eastAcross] = hornDifferences(offsets.map((offset) => 1000 * offset[0]));
  const [northAlong, northAcross] = hornDifferences(offsets.map((offset) => 1000 * offset[1]));
  const [riseAlong, riseAcross] = hornDifferences(heights);
  // Each rise is the gradient times an offset, which gives two linear equations for the gradient's two components.
  const determinant = eastAlong * northAcross - northAlong * eastAcross;
  return [
    (riseAlong * northAcross - riseAcross * northAlong) / determinant,
    (riseAcross * eastAlong - riseAlong * eastAcross) / determinant,
  ];
}

/** Returns a reader of a terrain measure. It reads each window with a margin of one cell, to have every cell's neighbours. */
function terrainReader(reader: CellReader, cells: Cells, measure: TerrainMeasure, metresPerUnit: number): CellReader {
  const paddedWindows = new WeakMap<Window, Window>();
  return withRead(reader, async (steps, window) => {
    const padded = getOrCreate(paddedWindows, window, () => {
      const row = Math.max(0, window.row - 1);
      const column = Math.max(0, window.column - 1);
      const rows = Math.min(cells.rows, window.row + window.rows + 1) - row;
      return { row, column, rows, columns: Math.min(cells.columns, window.column + window.columns + 1) - column };
    });
    const toMeasurePlane =
      (plane: Plane): Plane =>
      (into) => {
        const values = plane(new Float64Array(windowCellCount(padded)));
        for (let index = 0; index < into.length; index++) {
          const cell = cellAtWindowIndex(window, index, cells.columns);
          const row = Math.floor(cell / cells.columns) - padded.row;
          const column = (cell % cells.columns) - padded.column;
          const isInner = row > 0 && column > 0 && row < padded.rows - 1 && column < padded.columns - 1;
          const heights = range(isInner ? 9 : 0).map(
            (i) => values[(row + Math.floor(i / 3) - 1) * padded.columns + column + (i % 3) - 1],
          );
          into[index] =
            isInner && !heights.some(Number.isNaN)
              ? measure(heights, () => gradientAt(cells, cell, heights).map((rise) => rise * metresPerUnit))
              : Number.NaN;
        }
        return into;
      };
    return (await reader.read(steps, padded)).map((plane) => plane && toMeasurePlane(plane));
  });
}

/**
 * Returns the named terrain measure of a variable of heights. A cell at the grid's edge, or beside a missing value, has
 * no value.
 */
export function terrainVariable(name: string, heights: VariableWithCells): VariableWithCells {
  const { cells, info } = heights;
  if (cells.mesh) throw badInput(`${name}() needs a grid, and ${info.name} is on a mesh.`);
  const { measure, labels } = TERRAIN_MEASURES[name];
  const metresPerUnit = conversion(info.units ?? "m", "m")?.(1) ?? 1;
  return new CellVariable({
    ...heights,
    info: { dataset: info.dataset, name: info.name, units: info.units, ...labels },
    open: (reading) => terrainReader(heights.open(reading), cells, measure, metresPerUnit),
  });
}
