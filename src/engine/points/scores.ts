import { longitudeNear } from "../../geometry/longitude.ts";

/** How well a model matches observations, over the pairs in which both have a value. A score that is undefined is NaN. */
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

const RADIANS_PER_DEGREE = Math.PI / 180;

const ratioOrNaN = (numerator: number, denominator: number): number =>
  denominator > 0 ? numerator / denominator : Number.NaN;

/** Scores the model at the indices in `points`. For a direction, the scores that rest on a variance are NaN. */
export function computeScores(
  model: ArrayLike<number>,
  observed: ArrayLike<number>,
  points: number[],
  isDirection = false,
): Scores {
  const pairs = points.filter((i) => !Number.isNaN(model[i] + observed[i]));
  const meanOf = (term: (i: number) => number): number => pairs.reduce((sum, i) => sum + term(i), 0) / pairs.length;
  const meanValue = (values: ArrayLike<number>): number => {
    if (isDirection) {
      const east = meanOf((i) => Math.sin(values[i] * RADIANS_PER_DEGREE));
      const north = meanOf((i) => Math.cos(values[i] * RADIANS_PER_DEGREE));
      return (Math.atan2(east, north) / RADIANS_PER_DEGREE + 360) % 360;
    }
    // Summing the differences from the first value gives a constant series an exact mean, and so a variance of 0.
    const first = values[pairs[0]];
    return first + meanOf((i) => values[i] - first);
  };
  // The error of a direction is measured the shorter way round the circle.
  const errorOf = (i: number): number => (isDirection ? longitudeNear(model[i] - observed[i]) : model[i] - observed[i]);
  // Deviations from a mean have no meaning on a circle.
  const meanUnlessDirection = (term: (i: number) => number): number => (isDirection ? Number.NaN : meanOf(term));

  const mse = meanOf((i) => errorOf(i) ** 2);
  const modelMean = meanValue(model);
  const observedMean = meanValue(observed);
  const modelVariance = meanUnlessDirection((i) => (model[i] - modelMean) ** 2);
  const observedVariance = meanUnlessDirection((i) => (observed[i] - observedMean) ** 2);
  const covariance = meanUnlessDirection((i) => (model[i] - modelMean) * (observed[i] - observedMean));
  // This is the denominator of Willmott's index of agreement.
  const potentialError = meanUnlessDirection(
    (i) => (Math.abs(model[i] - observedMean) + Math.abs(observed[i] - observedMean)) ** 2,
  );
  return {
    count: pairs.length,
    bias: meanOf(errorOf),
    mae: meanOf((i) => Math.abs(errorOf(i))),
    mse,
    rmse: Math.sqrt(mse),
    correlation: ratioOrNaN(covariance, Math.sqrt(modelVariance * observedVariance)),
    indexOfAgreement: 1 - ratioOrNaN(mse, potentialError),
    skillScore: 1 - ratioOrNaN(mse, observedVariance),
    modelMean,
    modelStdDev: Math.sqrt(modelVariance),
    observedMean,
    observedStdDev: Math.sqrt(observedVariance),
  };
}
