import type { Box, Point, Shape } from "./shape.ts";
import type { Weights } from "./weights.ts";

/** Where a variable's values lie. Cell `row * columns + column` is that element of the stored array. */
export interface Cells {
  /** For people, as in "a regular grid of 90 × 180 cells". */
  layout: string;
  rows: number;
  columns: number;
  /** East may lie beyond 180. */
  box: Box;
  /** The area in km² that each cell shares with the shape. */
  overlaps(shape: Shape): Weights;
  /** A weight of 1 for each cell whose centre the shape holds. */
  centresIn(shape: Shape): Weights;
  /** About how many cells the shape touches, without clipping it. */
  estimate(shape: Shape): number;
  /** The cell that holds a point, or -1. */
  cellAt(lon: number, lat: number): number;
  centreOf(cell: number): Point;
}
