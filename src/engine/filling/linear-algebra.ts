import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { range } from "../../arrays.ts";

// A matrix is an array of rows. A symmetric matrix uses only its lower triangle.

export type Vector = Float64Array;

/** Returns the dot product of the first `length` entries. The loop is unrolled for speed. */
export function dot(a: Vector, b: Vector, length = a.length): number {
  let sum = 0;
  let i = 0;
  for (; i + 3 < length; i += 4) sum += a[i] * b[i] + a[i + 1] * b[i + 1] + (a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3]);
  for (; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `factor` × `from` to `to`, in place. */
export function addScaled(to: Vector, from: Vector, factor: number, length = from.length): void {
  for (let i = 0; i < length && factor !== 0; i++) to[i] += factor * from[i];
}

/**
 * Adds `sign` × each row's outer product with itself to a symmetric matrix, in place. Taking four rows at a time saves
 * most of the writes to memory.
 */
export function addOuterProducts(lower: Vector[], rows: Vector[], sign: number): void {
  const zeroRow = new Float64Array(lower.length);
  for (let first = 0; first < rows.length; first += 4) {
    const [a, b = zeroRow, c = zeroRow, d = zeroRow] = rows.slice(first, first + 4);
    for (let i = 0; i < lower.length; i++) {
      const to = lower[i];
      const w = sign * a[i];
      const x = sign * b[i];
      const y = sign * c[i];
      const z = sign * d[i];
      if (w !== 0 || x !== 0 || y !== 0 || z !== 0)
        for (let j = 0; j <= i; j++) to[j] += w * a[j] + x * b[j] + y * c[j] + z * d[j];
    }
  }
}

export const zeros = (rows: number, columns: number): Vector[] => range(rows).map(() => new Float64Array(columns));

/** Returns L⁻¹, where L is the lower Cholesky factor of a symmetric positive definite matrix. */
export function inverseCholesky(lower: Vector[]): Vector[] {
  const { length } = lower;
  if (length === 0) return [];
  const matrix = new Matrix(lower);
  for (let i = 0; i < length; i++) for (let j = 0; j < i; j++) matrix.set(j, i, lower[i][j]);
  const factor = new CholeskyDecomposition(matrix).lowerTriangularMatrix;
  const inverse = zeros(length, length);
  for (let i = 0; i < length; i++) {
    inverse[i][i] = 1 / factor.get(i, i);
    for (let j = 0; j < i; j++) addScaled(inverse[i], inverse[j], -factor.get(i, j) * inverse[i][i], j + 1);
  }
  return inverse;
}

/** Multiplies a lower triangular matrix by a vector. */
export function multiplyLower(lower: Vector[], vector: Vector): Vector {
  const result = new Float64Array(lower.length);
  for (let i = 0; i < lower.length; i++) result[i] = dot(lower[i], vector, i + 1);
  return result;
}

/** Multiplies the transpose of a matrix by a vector. `length` is the length of the matrix's rows. */
export function multiplyTransposed(rows: Vector[], vector: Vector, length: number): Vector {
  const result = new Float64Array(length);
  for (const [i, row] of rows.entries()) addScaled(result, row, vector[i]);
  return result;
}
