import { getOrCreate, range } from "../../../arrays.ts";
import type { Window } from "../../../cf/field.ts";
import { badInput } from "../../../errors.ts";
import type { Cells } from "../../../geometry/cells.ts";
import { offsetKm } from "../../../geometry/distance.ts";
import { conversion } from "../../../units/units.ts";
import { cellOf } from "../../reading/cell-means.ts";
import { type CellReader, type Plane, readingBy } from "../../reading/cell-reader.ts";
import { cellsIn } from "../../reading/windows.ts";
import { CellVariable } from "../cell-variable.ts";
import type { VariableInfo, VariableWithCells } from "../variable.ts";
import { bearingOf } from "./cellwise.ts";

/** Of a cell and its eight neighbours, row by row. `gradient` gives the rise per metre to the east and to the north. */
type Measure = (heights: number[], gradient: () => number[]) => number;

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / 8;

/** As Wilson and others (2007) define them for the sea floor, with Horn's (1981) gradient. */
export const TERRAIN: Record<string, { measure: Measure; labels?: Partial<VariableInfo> }> = {
  slope: {
    measure: (_, gradient) => (Math.atan(Math.hypot(...gradient())) * 180) / Math.PI,
    labels: { units: "degrees" },
  },
  aspect: {
    measure(_, gradient) {
      const [east, north] = gradient();
      return bearingOf(-east, -north);
    },
    labels: { units: "degrees", isDirection: true },
  },
  roughness: { measure: (heights) => Math.max(...heights) - Math.min(...heights) },
  tpi: { measure: (heights) => mean(heights.map((height) => heights[4] - height)) },
  tri: { measure: (heights) => mean(heights.map((height) => Math.abs(heights[4] - height))) },
};

/** Horn's differences along the rows and across them. */
const differences = ([a, b, c, d, , f, g, h, i]: number[]): number[] => [
  c + 2 * f + i - (a + 2 * d + g),
  g + 2 * h + i - (a + 2 * b + c),
];

/** The same differences of the neighbours' positions turn those of height into a gradient, on any grid. */
function gradientAt(cells: Cells, cell: number, heights: number[]): number[] {
  const centre = cells.centreOf(cell);
  const offsets = range(9).map((i) => {
    const neighbour = cells.centreOf(cell + (Math.floor(i / 3) - 1) * cells.columns + (i % 3) - 1);
    return offsetKm(centre, neighbour);
  });
  const [[a, c], [b, d]] = [0, 1].map((axis) => differences(offsets.map((offset) => 1000 * offset[axis])));
  const [along, across] = differences(heights);
  return [(along * d - across * b) / (a * d - b * c), (across * a - along * c) / (a * d - b * c)];
}

function terrainReader(reader: CellReader, cells: Cells, measure: Measure, metres: number): CellReader {
  const widened = new WeakMap<Window, Window>();
  return readingBy(reader, async (steps, window) => {
    const wide = getOrCreate(widened, window, () => {
      const [row, column] = [Math.max(0, window.row - 1), Math.max(0, window.column - 1)];
      const rows = Math.min(cells.rows, window.row + window.rows + 1) - row;
      return { row, column, rows, columns: Math.min(cells.columns, window.column + window.columns + 1) - column };
    });
    const measured =
      (plane: Plane): Plane =>
      (into) => {
        const values = plane(new Float64Array(cellsIn(wide)));
        for (let place = 0; place < into.length; place++) {
          const cell = cellOf(window, place, cells.columns);
          const [row, column] = [Math.floor(cell / cells.columns) - wide.row, (cell % cells.columns) - wide.column];
          const isInner = row > 0 && column > 0 && row < wide.rows - 1 && column < wide.columns - 1;
          const heights = range(isInner ? 9 : 0).map(
            (i) => values[(row + Math.floor(i / 3) - 1) * wide.columns + column + (i % 3) - 1],
          );
          into[place] =
            isInner && !heights.some(Number.isNaN)
              ? measure(heights, () => gradientAt(cells, cell, heights).map((rise) => rise * metres))
              : Number.NaN;
        }
        return into;
      };
    return (await reader.read(steps, wide)).map((plane) => plane && measured(plane));
  });
}

/** A measure of the shape of the ground, whose heights the variable holds. A cell at the rim, or beside a gap, has none. */
export function terrainOf(name: string, heights: VariableWithCells): VariableWithCells {
  const { cells, info } = heights;
  if (cells.mesh) throw badInput(`${name}() needs a grid, and ${info.name} is on a mesh.`);
  const { measure, labels } = TERRAIN[name];
  const metres = conversion(info.units ?? "m", "m")?.(1) ?? 1;
  return new CellVariable({
    ...heights,
    info: { dataset: info.dataset, name: info.name, units: info.units, ...labels },
    open: (reading) => terrainReader(heights.open(reading), cells, measure, metres),
  });
}
