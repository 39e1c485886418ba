import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { range } from "../../arrays.ts";

/**
 * The basis functions of a spline in season, time or space, each stored as its values at the periods or regions. The
 * `linear` functions have no roughness. The `smooth` functions come smoothest first, and are scaled so that the
 * roughness penalty is simply the sum of their squared coefficients.
 */
export interface Basis {
  linear: Float64Array[];
  smooth: Float64Array[];
}

function subtractMean(values: ArrayLike<number>): Float64Array {
  const column = Float64Array.from(values);
  const mean = column.reduce((a, b) => a + b, 0) / column.length;
  return column.map((value) => value - mean);
}

const rootMeanSquare = (column: Float64Array): number =>
  Math.sqrt(column.reduce((sum, value) => sum + value * value, 0) / column.length);

/** Divides all columns by one factor, so that the largest has a root mean square of 1. Columns of zeros are dropped. */
function normalizeColumns(columns: Float64Array[]): Float64Array[] {
  const size = Math.max(...columns.map(rootMeanSquare));
  return columns
    .filter((column) => rootMeanSquare(column) > 1e-9 * size)
    .map((column) => column.map((value) => value / size));
}

/**
 * Reparameterises a design matrix by the eigenvectors of its penalty, so that the penalty becomes the identity. The
 * columns come in ascending order of eigenvalue, without the first `nullity`, which the penalty does not affect.
 */
function diagonalizePenalty(design: Matrix, penalty: Matrix, nullity: number): Float64Array[] {
  const { realEigenvalues: roughness, eigenvectorMatrix } = new EigenvalueDecomposition(penalty, {
    assumeSymmetric: true,
  });
  const rotated = design.mmul(eigenvectorMatrix);
  return range(roughness.length - nullity, nullity).map((i) =>
    subtractMean(rotated.getColumn(i).map((value) => value / Math.sqrt(roughness[i]))),
  );
}

/**
 * Returns a P-spline basis (Eilers and Marx, 1996) at positions from 0 to 1: `size` cubic B-splines, with a penalty on
 * the second differences of their coefficients. A cyclic basis joins 1 to 0.
 */
export function pSplineBasis(positions: number[], size: number, isCyclic = false): Basis {
  const segments = isCyclic ? size : size - 3;
  const design = new Matrix(positions.length, size);
  for (const [row, position] of positions.entries()) {
    const first = Math.min(segments - 1, Math.floor(position * segments));
    const u = position * segments - first;
    const weights = [(1 - u) ** 3, 3 * u ** 3 - 6 * u * u + 4, -3 * u ** 3 + 3 * u * u + 3 * u + 1, u ** 3];
    for (const [i, weight] of weights.entries()) design.set(row, (first + i) % size, weight / 6);
  }
  const differences = new Matrix(isCyclic ? size : size - 2, size);
  for (const row of range(differences.rows))
    for (const [i, weight] of [1, -2, 1].entries()) differences.set(row, (row + i) % size, weight);
  // The penalty ignores a constant, and in a basis that is not cyclic it also ignores a straight line.
  const smooth = normalizeColumns(
    diagonalizePenalty(design, differences.transpose().mmul(differences), isCyclic ? 1 : 2),
  );
  return { linear: isCyclic ? [] : normalizeColumns([subtractMean(positions)]), smooth };
}

const distanceBetween = (a: number[], b: number[]): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Chooses up to `maxCount` of the points as knots by farthest-point sampling, which spreads them evenly. */
function chooseKnots(points: number[][], maxCount: number): number[][] {
  const knots = [points[0]];
  const distances = points.map((point) => distanceBetween(point, knots[0]));
  while (knots.length < maxCount) {
    const furthest = distances.reduce((best, distance, i) => (distance > distances[best] ? i : best), 0);
    if (distances[furthest] < 1e-6) break;
    knots.push(points[furthest]);
    for (const [i, point] of points.entries())
      distances[i] = Math.min(distances[i], distanceBetween(point, points[furthest]));
  }
  return knots;
}

/** Returns a thin-plate spline basis at points in a plane, with up to `size` knots. */
export function thinPlateBasis(points: number[][], size: number): Basis {
  const linear = normalizeColumns([0, 1].map((axis) => subtractMean(points.map((point) => point[axis]))));
  const knots = chooseKnots(points, size);
  if (knots.length < 5) return { linear, smooth: [] };
  // The radial function of a thin-plate spline is r² log r.
  const radialMatrix = (from: number[][]): Matrix =>
    new Matrix(
      from.map((point) =>
        knots.map((knot) => distanceBetween(point, knot) ** 2 * Math.log(distanceBetween(point, knot) || 1)),
      ),
    );
  // The coefficients must be orthogonal to 1, x and y at the knots, so they are confined to that null space.
  const planes = new Matrix(knots.map(([x, y]) => [1, x, y]));
  const nullSpace = new EigenvalueDecomposition(planes.mmul(planes.transpose()), {
    assumeSymmetric: true,
  }).eigenvectorMatrix.subMatrix(0, knots.length - 1, 0, knots.length - 4);
  // Here the smoothest functions have the largest eigenvalues, so the order is reversed.
  const smooth = diagonalizePenalty(
    radialMatrix(points).mmul(nullSpace),
    nullSpace.transpose().mmul(radialMatrix(knots)).mmul(nullSpace),
    0,
  )
    .filter((column) => column.every(Number.isFinite))
    .reverse()
    .map((column) => withoutLinear(column, linear));
  return { linear, smooth: normalizeColumns(smooth) };
}

/** Removes a column's components along the linear columns, of which there are up to two, by Gram-Schmidt. */
function withoutLinear(column: Float64Array, linear: Float64Array[]): Float64Array {
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const removeComponent = (from: Float64Array, part: Float64Array): Float64Array => {
    const coefficient = dot(part, part) > 1e-12 ? dot(from, part) / dot(part, part) : 0;
    return from.map((value, i) => value - coefficient * part[i]);
  };
  return linear
    .map((direction, i) => (i === 0 ? direction : removeComponent(direction, linear[0])))
    .reduce(removeComponent, column);
}
