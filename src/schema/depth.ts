import { builder } from "./builder.ts";

const DepthReduction = builder.enumType("DepthReduction", {
  description: "How a range of depths becomes one value.",
  values: {
    MEAN: { description: "The mean of the profile, which is linear between levels." },
    LEVEL_MEAN: { description: "The plain mean of the levels inside the range." },
    MIN: { description: "The least value." },
    MAX: { description: "The greatest value." },
  },
});

const DepthRange = builder.inputType("DepthRange", {
  description: "A range of depths, in metres below the surface.",
  fields: (t) => ({
    from: t.float({ required: true, description: "The shallow end." }),
    to: t.float({ required: true, description: "The deep end." }),
    reduce: t.field({ type: DepthReduction, description: "Left out: MEAN." }),
  }),
});

export const DepthSelector = builder.inputType("DepthSelector", {
  description: "One of its fields. Left out: the surface.",
  fields: (t) => ({
    at: t.float({ description: "Metres below the surface." }),
    layer: t.float({ description: "Counted from 1 at the surface. A fraction lies between two layers." }),
    bottom: t.boolean({ description: "Each cell's deepest value." }),
    range: t.field({ type: DepthRange, description: "A range of depths." }),
  }),
});
