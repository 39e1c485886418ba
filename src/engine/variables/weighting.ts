import { badInput, type Notice } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import { stripKm2 } from "../../geometry/ellipsoid.ts";
import { finestOf } from "../time/native-steps.ts";
import { combined, openOn } from "./aligning.ts";
import { CellVariable } from "./cell-variable.ts";
import {
  hasCells,
  requireReadable,
  type Variable,
  type VariableWithCells,
  variableId,
  type Weighting,
} from "./variable.ts";

/** Keeps the cells where a variable lies strictly between two limits; without either, where it is not 0. */
export interface Mask {
  variable: Variable;
  above?: number;
  below?: number;
}

const cellKm2 = ({ box: [west, south, east, north], rows, columns }: Cells): number =>
  ((east - west) * stripKm2(south, north)) / (rows * columns);

function requireCells(variable: Variable): VariableWithCells {
  requireReadable(variable);
  if (hasCells(variable)) return variable;
  throw badInput(
    `${variableId(variable.info)} is a table, and has no cells to weigh or mask. Ask for it without weightBy and maskBy.`,
  );
}

/** The variable with each cell's weight multiplied by one other variable, and kept or dropped by another. */
export function weighed(
  plain: Variable,
  { weightBy, maskBy, weighting }: { weightBy?: Variable; maskBy?: Mask; weighting?: Weighting },
): Variable {
  if (!weightBy && !maskBy) return plain;
  const { above = -Infinity, below = Infinity } = maskBy ?? {};
  if (above >= below) throw badInput(`The mask keeps nothing: no value is above ${above} and below ${below}.`);
  const variable = requireCells(plain);
  const others = [weightBy, maskBy?.variable].flatMap((other) => (other ? [requireCells(other)] : []));
  const warnings: Notice[] = [...variable.warnings, ...others.flatMap((other) => other.warnings)];

  let { cells } = variable;
  for (const other of others.filter((other) => other.cells !== variable.cells)) {
    const pieces = weighting === "CELL_CENTER" ? undefined : cells.sharedPieces?.(other.cells);
    if (pieces) {
      cells = pieces;
      continue;
    }
    if (weighting !== "CELL_CENTER" && cellKm2(other.cells) < cellKm2(cells)) cells = other.cells;
    const message = `${variableId(variable.info)} and ${variableId(other.info)} are on different cells, so they are matched at cells' centres, not by exact overlap.`;
    warnings.push({ code: "CELLS_MATCHED_BY_CENTRE", message });
  }
  const frame = { cells, timeline: finestOf([variable, ...others].flatMap(({ timeline }) => timeline ?? [])) };
  const passes = (value: number): boolean =>
    (Number.isFinite(above) || Number.isFinite(below) || value !== 0) && value > above && value < below;
  const factorsOf = (planes: Float64Array[]): Float64Array => {
    const [result, mask] = [planes[0], planes[planes.length - 1]];
    for (let i = 0; maskBy && i < result.length; i++) result[i] = !passes(mask[i]) ? 0 : weightBy ? result[i] : 1;
    return result;
  };
  return new CellVariable({
    ...frame,
    info: variable.info,
    warnings,
    open: (reading) => openOn(frame, variable, reading),
    openFactors: (reading) =>
      combined(
        others.map((other) => openOn(frame, other, reading)),
        factorsOf,
      ),
  });
}
