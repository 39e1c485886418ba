import { FIELDS, GREATEST, LEAST, MEAN, SPREAD, type Sums, WEIGHT } from "../reading/partial-sums.ts";
import { CellVariable } from "../variables/cell-variable.ts";
import { bearingOf, UNIT_PARTS, unitParts } from "../variables/derived/cellwise.ts";
import { hasCells, type Variable } from "../variables/variable.ts";

/** The eastward and northward parts of a direction's unit vector, wherever its values lie. */
export const unitPartsOf = (direction: Variable): Variable[] =>
  hasCells(direction)
    ? unitParts(direction).map((part) => new CellVariable({ ...part, openFactors: direction.openFactors }))
    : UNIT_PARTS.map((part) => direction.mapped?.(part) ?? direction);

/** Turns the sums of a direction's eastward part into the direction's own, given those of its northward part. */
export function intoDirections(east: Sums, north: Sums): void {
  for (let at = 0; at < east.length; at += FIELDS) {
    const length = Math.min(1, Math.hypot(east[at + MEAN], north[at + MEAN]));
    // Directions that cancel have no mean.
    east[at + MEAN] = length < 1e-12 ? Number.NaN : bearingOf(east[at + MEAN], north[at + MEAN]);
    // The circular standard deviation is √(−2 ln R).
    east[at + SPREAD] = east[at + WEIGHT] * Math.abs(2 * Math.log(length)) * (180 / Math.PI) ** 2;
    east[at + LEAST] = Number.NaN;
    east[at + GREATEST] = Number.NaN;
  }
}
