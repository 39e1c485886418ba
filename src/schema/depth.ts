import { builder } from "./builder.ts";

const DepthReduction = builder.enumType("DepthReduction", {
  description: "How the values in a range of depths are reduced to one value.",
  values: {
    MEAN: { description: "The mean over the range of the vertical profile, interpolated linearly between levels." },
    LEVEL_MEAN: { description: "The unweighted mean of the levels inside the depth range." },
    MIN: { description: "The minimum value in the depth range." },
    MAX: { description: "The maximum value in the depth range." },
  },
});

const DepthRange = builder.inputType("DepthRange", {
  description: "A range of depths, in metres below the surface.",
  fields: (t) => ({
    from: t.float({ required: true, description: "The shallow end of the range, in metres below the surface." }),
    to: t.float({ required: true, description: "The deep end of the range, in metres below the surface." }),
    reduce: t.field({
      type: DepthReduction,
      description: "How the range's values are reduced to one value. Default: MEAN.",
    }),
  }),
});

export const DepthSelector = builder.inputType("DepthSelector", {
  description: "Selects a depth. Give exactly one of at, layer, bottom and range. Default: the surface.",
  fields: (t) => ({
    at: t.float({ description: "A single depth, in metres below the surface." }),
    layer: t.float({
      description: "A layer's number, counted from 1 at the surface. A fractional number lies between two layers.",
    }),
    bottom: t.boolean({ description: "Whether to take the deepest value in each cell." }),
    range: t.field({ type: DepthRange, description: "A range of depths, which is reduced to one value." }),
  }),
});
