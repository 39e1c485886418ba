import { range } from "../../arrays.ts";
import { stepsWithin } from "../../cf/timeline.ts";
import { badInput, distinctNotices, type Notice, quote } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import type { Lattice } from "../../geometry/lattice.ts";
import { wrapLongitude } from "../../geometry/shape.ts";
import { weighedCells } from "../../geometry/weights.ts";
import { enforceLimit } from "../../limits.ts";
import { type RunContext, startReading } from "../reading/context.ts";
import { checkedDepth, type Depth, levelsRead } from "../reading/depth.ts";
import type { Region } from "../regions/region.ts";
import { askedSpan } from "../time/periods.ts";
import { atDepth } from "../variables/at-depth.ts";
import { checkCellCount } from "../variables/cell-variable.ts";
import { lookUp } from "../variables/lookups.ts";
import { type Provenance, SourceLog } from "../variables/provenance.ts";
import { hasCells, requireReadable, type Variable, type VariableWithCells, variableId } from "../variables/variable.ts";

/** A variable's own cells and steps within a region: a rectangle of a grid, or a list of a mesh's. */
export interface Subset {
  variable: VariableWithCells;
  steps: number[];
  rows: number;
  columns: number;
  /** By row and then column. */
  cells: number[];
  /** The km² that each shares with the region. */
  overlaps: Float64Array;
  /** For a regular grid: its columns from the west and its rows from the south, with their edges. */
  axes?: Record<"lon" | "lat", { centres: number[]; bounds: number[] }>;
  /** By step and then cell. NaN is no value, or outside the region. */
  values: Float64Array;
  warnings: Notice[];
  provenance: Provenance;
}

type Layout = Pick<Subset, "rows" | "columns" | "cells" | "axes">;

/** The columns run on across the seam, where the region does. */
function onRegular(lattice: Lattice, { columns: width, box }: Cells, wanted: number[]): Layout {
  const along = (name: "x" | "y", used: Set<number>) => {
    const { indices, centres, edges } = lattice[name];
    const places = range(indices.length).filter((i) => used.has(indices[i]));
    const gaps = places.map((place, i) => (places[i + 1] ?? places[0] + indices.length) - place);
    const widest =
      name === "x" && box[2] - box[0] > 359.999
        ? gaps.lastIndexOf(gaps.reduce((a, b) => Math.max(a, b)))
        : places.length - 1;
    const first = places[(widest + 1) % places.length];
    const run = range(((places[widest] - first + indices.length) % indices.length) + 1, first).filter(
      (i) => indices[i % indices.length] >= 0,
    );
    const shift = name === "x" ? wrapLongitude(centres[first], -180) - centres[first] : 0;
    const at = (values: Float64Array, i: number, side = 0): number =>
      values[(i % indices.length) + side] + shift + (i >= indices.length ? 360 : 0);
    return {
      indices: run.map((i) => indices[i % indices.length]),
      centres: run.map((i) => at(centres, i)),
      bounds: run.flatMap((i) => [at(edges, i), at(edges, i, 1)]),
    };
  };
  const lon = along("x", new Set(wanted.map((cell) => cell % width)));
  const lat = along("y", new Set(wanted.map((cell) => Math.floor(cell / width))));
  const cells = lat.indices.flatMap((row) => lon.indices.map((column) => row * width + column));
  return { rows: lat.indices.length, columns: lon.indices.length, cells, axes: { lon, lat } };
}

function layoutOf({ cells }: VariableWithCells, wanted: number[]): Layout {
  if (cells.lonLatLattice) return onRegular(cells.lonLatLattice, cells, wanted);
  if (cells.mesh) return { rows: 1, columns: wanted.length, cells: wanted };
  const [rows, columns] = [
    (cell: number) => Math.floor(cell / cells.columns),
    (cell: number) => cell % cells.columns,
  ].map((of) => {
    const sorted = Int32Array.from(wanted, of).sort();
    return range(sorted[sorted.length - 1] - sorted[0] + 1, sorted[0]);
  });
  return {
    rows: rows.length,
    columns: columns.length,
    cells: rows.flatMap((row) => columns.map((column) => row * cells.columns + column)),
  };
}

const LOOKUPS_AT_ONCE = 1_000_000;

/** All that can be known about a subset without reading a value. */
export interface SubsetPlan extends Pick<Subset, "variable" | "steps" | "warnings"> {
  /** The variable as it was named, before a depth was chosen. */
  source: Variable;
  region: Region;
  depth?: Depth;
  /** The km² that each cell shares with the region, by the cell's index. */
  overlapOfCell: Map<number, number>;
  cost: number;
}

function stepsBetween({ timeline }: Variable, from: string | undefined, to: string | undefined): number[] {
  if (!timeline) return [0];
  if (timeline.climatology) return range(timeline.steps.length);
  const [first, end] = stepsWithin(timeline, askedSpan(from, to, timeline.calendar));
  return range(Math.max(0, end - first), first);
}

/** Finds the cells and steps of a variable that lie within a region and a time. */
export async function planSubset(
  source: Variable,
  region: Region,
  { from, to, depth }: { from?: string; to?: string; depth?: Depth },
): Promise<SubsetPlan> {
  requireReadable(source);
  const id = variableId(source.info);
  const warnings = [...source.warnings, ...region.warnings];
  const variable = atDepth(source, checkedDepth(depth), (notice) => void warnings.push(notice));
  if (!hasCells(variable)) throw badInput(`${id} has no cells. Use fetch.`);
  const steps = stepsBetween(variable, from, to);
  if (steps.length === 0) throw badInput(`${id} has no steps in the time asked for.`);
  await checkCellCount(variable.cells, [region]);
  const weights = variable.cells.weights.of(region.shape, "AREA");
  const overlapOfCell = new Map<number, number>();
  for (const [i, cell] of weighedCells(weights).entries())
    overlapOfCell.set(cell, (overlapOfCell.get(cell) ?? 0) + weights.values[i]);
  if (overlapOfCell.size === 0) throw badInput(`${id} has no cells in ${quote(region.name)}.`);
  const cost = overlapOfCell.size * steps.length * levelsRead(checkedDepth(depth), source.info.levelCount);
  return { source, variable, region, depth, steps, overlapOfCell, cost, warnings };
}

/** Reads the values of a planned subset. */
export async function readSubset(plan: SubsetPlan, run: RunContext): Promise<Subset> {
  const { variable, region, depth, steps, overlapOfCell } = plan;
  const warnings = [...plan.warnings];
  const log = new SourceLog();
  const reading = startReading({ ...run, onFileUsed: log.onFileUsed }, warnings);
  const layout = layoutOf(variable, [...overlapOfCell.keys()]);
  const size = layout.cells.length;
  enforceLimit(
    "subsetValues",
    size * steps.length,
    `The number of cells × steps, ${size * steps.length},`,
    "Ask for a smaller region or a shorter time.",
  );
  const places = range(size).filter((place) => overlapOfCell.has(layout.cells[place]));
  const values = new Float64Array(size * steps.length).fill(Number.NaN);
  const reader = variable.open(reading);
  try {
    for (let done = 0, count = Math.ceil(LOOKUPS_AT_ONCE / places.length); done < steps.length; done += count) {
      const some = steps.slice(done, done + count);
      const lookups = {
        steps: some.flatMap((step) => places.map(() => step)),
        cells: some.flatMap(() => places.map((place) => layout.cells[place])),
      };
      for (const [i, value] of (await lookUp(reader, variable, lookups, reading)).entries())
        values[(done + Math.floor(i / places.length)) * size + places[i % places.length]] = value;
      run.onProgress?.("Reading steps", done + some.length, steps.length);
    }
  } finally {
    await reader.close();
  }
  const provenance = log.provenance(
    [plan.source],
    "The variable's own cells and steps, unpacked, where they overlap the region.",
    { region: region.name, depth },
  );
  const overlaps = Float64Array.from(layout.cells, (cell) => overlapOfCell.get(cell) ?? 0);
  return { ...layout, variable, steps, overlaps, values, provenance, warnings: distinctNotices(warnings) };
}
