import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { range } from "../../arrays.ts";

/**
 * Functions of one margin, each as its values at the periods or regions. The smooth ones come smoothest first, and
 * are scaled so that their roughness penalty is the plain sum of their squared coefficients.
 */
export interface Basis {
  linear: Float64Array[];
  smooth: Float64Array[];
}

export function centred(values: ArrayLike<number>): Float64Array {
  const column = Float64Array.from(values);
  const mean = column.reduce((a, b) => a + b, 0) / column.length;
  return column.map((value) => value - mean);
}

const sizeOf = (column: Float64Array): number =>
  Math.sqrt(column.reduce((sum, value) => sum + value * value, 0) / column.length);

/** All by one factor, which gives the first a size of 1. Columns of zeros are dropped. */
function scaled(columns: Float64Array[]): Float64Array[] {
  const size = Math.max(...columns.map(sizeOf));
  return columns.filter((column) => sizeOf(column) > 1e-9 * size).map((column) => column.map((value) => value / size));
}

/** The design's columns along the penalty's eigenvectors, without the `free` ones that it does not penalise. */
function byRoughness(design: Matrix, penalty: Matrix, free: number): Float64Array[] {
  const { realEigenvalues: roughness, eigenvectorMatrix } = new EigenvalueDecomposition(penalty, {
    assumeSymmetric: true,
  });
  const turned = design.mmul(eigenvectorMatrix);
  return range(roughness.length - free, free).map((i) =>
    centred(turned.getColumn(i).map((value) => value / Math.sqrt(roughness[i]))),
  );
}

/** Eilers and Marx's P-splines: `size` cubic B-splines over 0 to 1, with a penalty on second differences. */
export function lineBasis(positions: number[], size: number, isCyclic = false): Basis {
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
  const smooth = scaled(byRoughness(design, differences.transpose().mmul(differences), isCyclic ? 1 : 2));
  return { linear: isCyclic ? [] : scaled([centred(positions)]), smooth };
}

const apart = (a: number[], b: number[]): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Each is the point furthest from those before. */
function knotsAmong(points: number[][], most: number): number[][] {
  const knots = [points[0]];
  const distances = points.map((point) => apart(point, knots[0]));
  while (knots.length < most) {
    const furthest = distances.reduce((best, distance, i) => (distance > distances[best] ? i : best), 0);
    if (distances[furthest] < 1e-6) break;
    knots.push(points[furthest]);
    for (const [i, point] of points.entries()) distances[i] = Math.min(distances[i], apart(point, points[furthest]));
  }
  return knots;
}

/** A thin-plate spline on `size` knots. */
export function planeBasis(points: number[][], size: number): Basis {
  const linear = scaled([0, 1].map((axis) => centred(points.map((point) => point[axis]))));
  const knots = knotsAmong(points, size);
  if (knots.length < 5) return { linear, smooth: [] };
  const kernel = (from: number[][]): Matrix =>
    new Matrix(from.map((point) => knots.map((knot) => apart(point, knot) ** 2 * Math.log(apart(point, knot) || 1))));
  // The coefficients must be orthogonal to the planes, which the penalty leaves free.
  const planes = new Matrix(knots.map(([x, y]) => [1, x, y]));
  const allowed = new EigenvalueDecomposition(planes.mmul(planes.transpose()), {
    assumeSymmetric: true,
  }).eigenvectorMatrix.subMatrix(0, knots.length - 1, 0, knots.length - 4);
  const smooth = byRoughness(kernel(points).mmul(allowed), allowed.transpose().mmul(kernel(knots)).mmul(allowed), 0)
    .filter((column) => column.every(Number.isFinite))
    .reverse()
    .map((column) => withoutLinear(column, linear));
  return { linear, smooth: scaled(smooth) };
}

function withoutLinear(column: Float64Array, linear: Float64Array[]): Float64Array {
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const less = (from: Float64Array, part: Float64Array): Float64Array => {
    const share = dot(part, part) > 1e-12 ? dot(from, part) / dot(part, part) : 0;
    return from.map((value, i) => value - share * part[i]);
  };
  return linear.map((own, i) => (i === 0 ? own : less(own, linear[0]))).reduce(less, column);
}
