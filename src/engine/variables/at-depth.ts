import { badInput, type Notice } from "../../errors.ts";
import { readerAtDepth } from "../reading/cell-reader.ts";
import type { Depth } from "../reading/depth.ts";
import { CellVariable } from "./cell-variable.ts";
import { applyDirectionSafely } from "./derived/cellwise.ts";
import { hasCells, type Variable, type VariableWithCells, variableId } from "./variable.ts";

export const depthIgnoredWarning = ({ info }: Variable): Notice => ({
  code: "DEPTH_IGNORED",
  message: `${variableId(info)} has no levels to choose from, so the depth is ignored for it.`,
});

/** Returns a variable's values at one depth, as a variable without levels. An undefined depth means the surface. */
export function cellsAtDepth(variable: VariableWithCells, depth: Depth | undefined): VariableWithCells {
  if (!variable.info.levelCount) return variable;
  const reduce = depth?.range?.reduce;
  if (variable.info.isDirection && (reduce === "MIN" || reduce === "MAX"))
    throw badInput(
      `${variableId(variable.info)} is a direction, and a circle has no ${reduce}. Use MEAN or LEVEL_MEAN.`,
    );
  const withoutLevels = (component: VariableWithCells): VariableWithCells =>
    new CellVariable({
      ...component,
      info: { ...component.info, levelCount: undefined },
      open: depth ? (reading) => readerAtDepth(component.open(reading), depth) : component.open,
    });
  return depth ? applyDirectionSafely(variable, withoutLevels) : withoutLevels(variable);
}

/** Applies a question's depth to any variable. A variable without levels is returned unchanged, with a warning. */
export function atDepth(variable: Variable, depth: Depth | undefined, warn: (notice: Notice) => void): Variable {
  if (!depth) return variable;
  if (hasCells(variable) && variable.info.levelCount) return cellsAtDepth(variable, depth);

  warn(depthIgnoredWarning(variable));
  return variable;
}
