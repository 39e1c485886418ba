import { longitudeNear } from "../../geometry/longitude.ts";

/** Over the pairs in which both sides have a value. NaN is no score. */
export interface Scores {
  count: number;
  bias: number;
  mae: number;
  mse: number;
  rmse: number;
  correlation: number;
  indexOfAgreement: number;
  skillScore: number;
  modelMean: number;
  modelStdDev: number;
  observedMean: number;
  observedStdDev: number;
}

const RADIAN = Math.PI / 180;

export function scoresOf(
  model: ArrayLike<number>,
  observed: ArrayLike<number>,
  points: number[],
  isDirection = false,
): Scores {
  const pairs = points.filter((i) => !Number.isNaN(model[i] + observed[i]));
  const mean = (term: (i: number) => number): number => pairs.reduce((sum, i) => sum + term(i), 0) / pairs.length;
  // The error of a direction is the shorter turn.
  const errorOf = (i: number): number => (isDirection ? longitudeNear(model[i] - observed[i]) : model[i] - observed[i]);
  const mse = mean((i) => errorOf(i) ** 2);
  const [modelMean, observedMean] = [model, observed].map((side) => {
    // Summing about the first value gives a constant series no spread at all.
    if (!isDirection) return side[pairs[0]] + mean((i) => side[i] - side[pairs[0]]);
    const [east, north] = [Math.sin, Math.cos].map((part) => mean((i) => part(side[i] * RADIAN)));
    return (Math.atan2(east, north) / RADIAN + 360) % 360;
  });
  // These have no meaning on a circle.
  const linear = (term: (i: number) => number): number => (isDirection ? Number.NaN : mean(term));
  const [modelVariance, observedVariance] = [
    linear((i) => (model[i] - modelMean) ** 2),
    linear((i) => (observed[i] - observedMean) ** 2),
  ];
  const ratio = (above: number, below: number): number => (below > 0 ? above / below : Number.NaN);
  return {
    count: pairs.length,
    bias: mean(errorOf),
    mae: mean((i) => Math.abs(errorOf(i))),
    mse,
    rmse: Math.sqrt(mse),
    correlation: ratio(
      linear((i) => (model[i] - modelMean) * (observed[i] - observedMean)),
      Math.sqrt(modelVariance * observedVariance),
    ),
    indexOfAgreement:
      1 -
      ratio(
        mse,
        linear((i) => (Math.abs(model[i] - observedMean) + Math.abs(observed[i] - observedMean)) ** 2),
      ),
    skillScore: 1 - ratio(mse, observedVariance),
    modelMean,
    modelStdDev: Math.sqrt(modelVariance),
    observedMean,
    observedStdDev: Math.sqrt(observedVariance),
  };
}
