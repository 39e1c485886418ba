import { MAXIMUM, MEAN, MINIMUM, SLOT_LENGTH, SQUARED_DEVIATIONS, type Sums, WEIGHT } from "../reading/partial-sums.ts";
import { CellVariable } from "../variables/cell-variable.ts";
import { compassBearing, UNIT_VECTOR_FUNCTIONS, unitVectorComponents } from "../variables/derived/cellwise.ts";
import { hasCells, type Variable } from "../variables/variable.ts";

/** Returns the eastward and northward components of a direction's unit vector, as two variables. */
export const directionComponents = (direction: Variable): Variable[] =>
  hasCells(direction)
    ? unitVectorComponents(direction).map(
        (component) => new CellVariable({ ...component, openFactors: direction.openFactors }),
      )
    : UNIT_VECTOR_FUNCTIONS.map((component) => direction.mapValues?.(component) ?? direction);

/** Overwrites `east` with the sums of a direction, given the sums of its unit vector's two components. */
export function convertToDirectionSums(east: Sums, north: Sums): void {
  for (let offset = 0; offset < east.length; offset += SLOT_LENGTH) {
    const length = Math.min(1, Math.hypot(east[offset + MEAN], north[offset + MEAN]));
    // Directions that cancel each other out have no mean.
    east[offset + MEAN] = length < 1e-12 ? Number.NaN : compassBearing(east[offset + MEAN], north[offset + MEAN]);
    // The circular standard deviation is √(−2 ln R) radians, where R is the length of the mean vector.
    east[offset + SQUARED_DEVIATIONS] = east[offset + WEIGHT] * Math.abs(2 * Math.log(length)) * (180 / Math.PI) ** 2;
    // Directions lie on a circle, so they have no minimum or maximum.
    east[offset + MINIMUM] = Number.NaN;
    east[offset + MAXIMUM] = Number.NaN;
  }
}
