import { badInput, type Notice } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import { stripAreaKm2 } from "../../geometry/ellipsoid.ts";
import type { Weighting } from "../../geometry/weights.ts";
import { finestTimeline } from "../time/native-steps.ts";
import { CellVariable } from "./cell-variable.ts";
import { combineReaders, openOnAxes } from "./common-axes.ts";
import { hasCells, requireReadable, type Variable, type VariableWithCells, variableId } from "./variable.ts";

/**
 * Keeps the cells where a variable lies strictly between two limits. With no limits, it keeps those where the variable
 * is not 0.
 */
export interface Mask {
  variable: Variable;
  above?: number;
  below?: number;
}

/** Estimates the mean area of a cell from the bounding box. */
const meanCellKm2 = ({ box: [west, south, east, north], rows, columns }: Cells): number =>
  ((east - west) * stripAreaKm2(south, north)) / (rows * columns);

function requireCells(variable: Variable): VariableWithCells {
  requireReadable(variable);
  if (hasCells(variable)) return variable;
  throw badInput(
    `${variableId(variable.info)} is a table, and has no cells to weigh or mask. Ask for it without weightBy and maskBy.`,
  );
}

/**
 * Returns a variable whose cells' weights are multiplied by `weightBy`, and whose cells are kept or dropped by
 * `maskBy`.
 */
export function applyWeightAndMask(
  source: Variable,
  { weightBy, maskBy, weighting }: { weightBy?: Variable; maskBy?: Mask; weighting?: Weighting },
): Variable {
  if (!weightBy && !maskBy) return source;
  const { above = -Infinity, below = Infinity } = maskBy ?? {};
  if (above >= below) throw badInput(`The mask keeps nothing: no value is above ${above} and below ${below}.`);
  const variable = requireCells(source);
  const factorVariables = [weightBy, maskBy?.variable].flatMap((other) => (other ? [requireCells(other)] : []));
  const warnings: Notice[] = [...variable.warnings, ...factorVariables.flatMap((other) => other.warnings)];

  // Variables on different cells are matched on their exact overlaps if these can be computed, and otherwise on the
  // finest of the cells, with a warning. Weighting by cell centre always keeps the cells of the main variable.
  let { cells } = variable;
  for (const other of factorVariables.filter((other) => other.cells !== variable.cells)) {
    const overlaps = weighting === "CELL_CENTER" ? undefined : cells.cutAlongEdges?.(other.cells);
    if (overlaps) {
      cells = overlaps;
      continue;
    }
    if (weighting !== "CELL_CENTER" && meanCellKm2(other.cells) < meanCellKm2(cells)) cells = other.cells;
    const message = `${variableId(variable.info)} and ${variableId(other.info)} are on different cells, so they are matched at cells' centres, not by exact overlap.`;
    warnings.push({ code: "CELLS_MATCHED_BY_CENTRE", message });
  }
  const axes = {
    cells,
    timeline: finestTimeline([variable, ...factorVariables].flatMap(({ timeline }) => timeline ?? [])),
  };
  const hasLimit = Number.isFinite(above) || Number.isFinite(below);
  const passesMask = (value: number): boolean => (hasLimit || value !== 0) && value > above && value < below;
  // The planes are the weights and then the mask, or only one of the two. The factors overwrite the first plane.
  const computeFactors = (planes: Float64Array[]): Float64Array => {
    const factors = planes[0];
    if (!maskBy) return factors;
    const mask = planes[planes.length - 1];
    for (let i = 0; i < factors.length; i++) {
      if (!passesMask(mask[i])) factors[i] = 0;
      else if (!weightBy) factors[i] = 1;
    }
    return factors;
  };
  return new CellVariable({
    ...axes,
    info: variable.info,
    warnings,
    open: (reading) => openOnAxes(axes, variable, reading),
    openFactors: (reading) =>
      combineReaders(
        factorVariables.map((other) => openOnAxes(axes, other, reading)),
        computeFactors,
      ),
  });
}
