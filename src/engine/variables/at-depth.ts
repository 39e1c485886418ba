import { badInput, type Notice } from "../../errors.ts";
import { readingAt } from "../reading/cell-reader.ts";
import type { Depth } from "../reading/depth.ts";
import { CellVariable } from "./cell-variable.ts";
import { asVector } from "./derived/cellwise.ts";
import { hasCells, type Variable, type VariableWithCells, variableId } from "./variable.ts";

export const depthIgnored = ({ info }: Variable): Notice => ({
  code: "DEPTH_IGNORED",
  message: `${variableId(info)} has no levels to choose from, so the depth is ignored for it.`,
});

/** The variable at one depth, and so without levels. Without a depth, that is its surface. */
export function cellsAtDepth(variable: VariableWithCells, depth: Depth | undefined): VariableWithCells {
  if (!variable.info.levelCount) return variable;
  const reduce = depth?.range?.reduce;
  if (variable.info.isDirection && (reduce === "MIN" || reduce === "MAX"))
    throw badInput(
      `${variableId(variable.info)} is a direction, and a circle has no ${reduce}. Use MEAN or LEVEL_MEAN.`,
    );
  const flat = (part: VariableWithCells): VariableWithCells =>
    new CellVariable({
      ...part,
      info: { ...part.info, levelCount: undefined },
      open: depth ? (reading) => readingAt(part.open(reading), depth) : part.open,
    });
  return depth ? asVector(variable, flat) : flat(variable);
}

export function atDepth(variable: Variable, depth: Depth | undefined, warn: (notice: Notice) => void): Variable {
  if (!depth) return variable;
  if (hasCells(variable) && variable.info.levelCount) return cellsAtDepth(variable, depth);
  if (variable.atDepth) return variable.atDepth(depth, warn);
  warn(depthIgnored(variable));
  return variable;
}
