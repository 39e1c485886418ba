/** The cells or steps that make up a value, each with its weight. */
export type Stencil = [index: number, weight: number][];
