/** The indices of the cells or time steps that a value is interpolated from, each with its weight. */
export type Stencil = [index: number, weight: number][];
