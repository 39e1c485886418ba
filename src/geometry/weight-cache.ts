import { getOrCreate } from "../arrays.ts";
import type { Shape } from "./shape.ts";
import type { Weighting, Weights } from "./weights.ts";

interface WeightSource {
  overlaps(shape: Shape): Weights;
  centresIn(shape: Shape): Weights;
}

/** The weights of one grid's or mesh's cells. A shape's weights are cached for as long as the shape is in use. */
export class WeightCache {
  readonly #cells: WeightSource;
  readonly #cached: Record<Weighting, WeakMap<Shape, Weights>> = { AREA: new WeakMap(), CELL_CENTER: new WeakMap() };

  constructor(cells: WeightSource) {
    this.#cells = cells;
  }

  /** Returns the weights of the cells in a shape, computing them on first use. */
  of(shape: Shape, weighting: Weighting): Weights {
    return getOrCreate(this.#cached[weighting], shape, () =>
      weighting === "AREA" ? this.#cells.overlaps(shape) : this.#cells.centresIn(shape),
    );
  }

  has(shape: Shape, weighting: Weighting): boolean {
    return this.#cached[weighting].has(shape);
  }

  /** Adds weights that were computed earlier, such as those loaded from the store. */
  set(shape: Shape, weighting: Weighting, weights: Weights): void {
    this.#cached[weighting].set(shape, weights);
  }
}
