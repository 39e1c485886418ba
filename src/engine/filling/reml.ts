import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { range } from "../../arrays.ts";
import type { Column, Group, Panel } from "./terms.ts";

type Vector = Float64Array;

export interface Fit {
  aic: number;
  variance: number;
  /** Of each group. */
  edfs: number[];
  lambdas: number[];
  /** The estimate for a period and region. */
  at(slot: number): number;
  /** The variance of that estimate, without that of the residuals. */
  varianceAt(slot: number): number;
}

const FREE = 1e-7;
const STIFFEST = 1e9;
const MOST_ROUNDS = 60;

function dot(a: Vector, b: Vector, length = a.length): number {
  let sum = 0;
  let i = 0;
  for (; i + 3 < length; i += 4) sum += a[i] * b[i] + a[i + 1] * b[i + 1] + (a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3]);
  for (; i < length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(to: Vector, from: Vector, factor: number, length = from.length): void {
  for (let i = 0; i < length && factor !== 0; i++) to[i] += factor * from[i];
}

/** Adds `sign` × each row's product with itself to a lower triangle. Four rows at once spare most of the writing. */
function addSquares(lower: Vector[], rows: Vector[], sign: number): void {
  const none = new Float64Array(lower.length);
  for (let first = 0; first < rows.length; first += 4) {
    const [a, b = none, c = none, d = none] = rows.slice(first, first + 4);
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

const zeros = (rows: number, columns: number): Vector[] => range(rows).map(() => new Float64Array(columns));

/** The inverse of the Cholesky factor of a matrix whose lower triangle is given. */
function inverseFactor(lower: Vector[]): Vector[] {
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

function timesLower(lower: Vector[], vector: Vector): Vector {
  const result = new Float64Array(lower.length);
  for (let i = 0; i < lower.length; i++) result[i] = dot(lower[i], vector, i + 1);
  return result;
}

function timesTransposed(rows: Vector[], vector: Vector, length: number): Vector {
  const result = new Float64Array(length);
  for (const [i, row] of rows.entries()) addScaled(result, row, vector[i]);
  return result;
}

/** The normal equations. The columns of one period meet no other period's, so each has a small block to itself. */
class Equations {
  readonly shared: Column[];
  readonly own: Column[];
  readonly squares: Vector[];
  readonly right: Vector;
  readonly blocks: { squares: Vector[]; cross: Vector[]; right: Vector }[];
  readonly regions: number;
  count = 0;
  total = 0;

  constructor({ values, places, times }: Panel, groups: Group[], offset: number) {
    [this.shared, this.own] = [false, true].map((kind) =>
      groups.flatMap(({ columns, isPerPeriod = false }) => (isPerPeriod === kind ? columns : [])),
    );
    const [p, q] = [this.shared.length, this.own.length];
    this.regions = places.length;
    this.squares = zeros(p, p);
    this.right = new Float64Array(p);
    this.blocks = times.map(() => ({ squares: zeros(q, q), cross: zeros(q, p), right: new Float64Array(q) }));
    const waiting: Vector[] = [];
    for (const [slot, value] of values.entries()) {
      if (Number.isNaN(value)) continue;
      const [x, z, y, block] = [
        this.row(this.shared, slot),
        this.row(this.own, slot),
        value - offset,
        this.blockAt(slot),
      ];
      if (waiting.push(x) === 64) addSquares(this.squares, waiting.splice(0), 1);
      for (let i = 0; i < q; i++) {
        addScaled(block.squares[i], z, z[i], i + 1);
        addScaled(block.cross[i], x, z[i]);
      }
      addScaled(this.right, x, y);
      addScaled(block.right, z, y);
      this.total += y * y;
      this.count++;
    }
    addSquares(this.squares, waiting, 1);
  }

  blockAt(slot: number): Equations["blocks"][0] {
    return this.blocks[Math.floor(slot / this.regions)];
  }

  row(columns: Column[], slot: number): Vector {
    const [period, region, row] = [
      Math.floor(slot / this.regions),
      slot % this.regions,
      new Float64Array(columns.length),
    ];
    for (let i = 0; i < row.length; i++) {
      const { inTime, inSpace, by } = columns[i];
      row[i] = (inTime ? inTime[period] : 1) * (inSpace ? inSpace[region] : 1) * (by ? by[slot] : 1);
    }
    return row;
  }
}

const withRidge = (squares: Vector[], ridge: number[]): Vector[] =>
  squares.map((row, i) => row.with(i, row[i] + ridge[i]));

/** Solves by eliminating the periods' blocks first. `diagonals` are those of the inverse, summed over the periods. */
function solve({ squares, right, blocks }: Equations, ridge: number[], ownRidge: number[]) {
  const p = right.length;
  const [reduced, rest] = [withRidge(squares, ridge), right.slice()];
  const eliminated = blocks.map((block) => {
    const inverse = inverseFactor(withRidge(block.squares, ownRidge));
    const [cross, own] = [inverse.map((row) => timesTransposed(block.cross, row, p)), timesLower(inverse, block.right)];
    for (const [k, row] of cross.entries()) addScaled(rest, row, -own[k]);
    return { inverse, cross, own };
  });
  addSquares(
    reduced,
    eliminated.flatMap(({ cross }) => cross),
    -1,
  );
  const inverse = inverseFactor(reduced);
  const shared = timesTransposed(inverse, timesLower(inverse, rest), p);
  const diagonals = [new Float64Array(p), new Float64Array(ownRidge.length)];
  for (const row of inverse) for (let i = 0; i < p; i++) diagonals[0][i] += row[i] * row[i];
  const own = eliminated.map((block) => {
    for (let i = 0; i < ownRidge.length; i++) {
      const column = Float64Array.from(block.inverse, (row) => row[i]);
      const through = timesLower(inverse, timesTransposed(block.cross, column, p));
      diagonals[1][i] += dot(column, column) + dot(through, through);
    }
    return timesTransposed(
      block.inverse,
      block.own.map((value, k) => value - dot(block.cross[k], shared)),
      ownRidge.length,
    );
  });
  return { shared, own, diagonals, inverse, eliminated };
}

/** Chooses each group's smoothing parameter by REML, with Fellner and Schall's updates. */
export function fitGroups(panel: Panel, groups: Group[], start: (number | undefined)[]): Fit {
  const offset = panel.values.find((value) => !Number.isNaN(value)) as number;
  const equations = new Equations(panel, groups, offset);
  const { count, total, blocks } = equations;
  const ends = [0, 0];
  const spans = groups.map(({ columns, isPerPeriod }) => {
    const kind = Number(!!isPerPeriod);
    ends[kind] += columns.length;
    return { kind, places: range(columns.length, ends[kind] - columns.length) };
  });
  let lambdas = groups.map(({ isFree }, g) => (isFree ? FREE : (start[g] ?? 10)));
  let before: number[] = [];
  for (let round = 1; ; round++) {
    const [ridge, ownRidge] = [0, 1].map((kind) =>
      spans.flatMap((span, g) => (span.kind === kind ? span.places.map(() => lambdas[g]) : [])),
    );
    const { shared, own, diagonals, inverse, eliminated } = solve(equations, ridge, ownRidge);
    const edfs = spans.map(({ kind, places }, g) =>
      Math.max(
        0,
        places.reduce((sum, i) => sum + (kind ? blocks.length : 1) - lambdas[g] * diagonals[kind][i], 0),
      ),
    );
    const sizes = spans.map(({ kind, places }) =>
      (kind ? own : [shared]).reduce((sum, betas) => places.reduce((more, i) => more + betas[i] ** 2, sum), 0),
    );
    const explained = blocks.reduce((sum, { right }, t) => sum + dot(right, own[t]), dot(equations.right, shared));
    const residual = Math.max(
      1e-12 * total + 1e-300,
      sizes.reduce((sum, size, g) => sum - lambdas[g] * size, total - explained),
    );
    const edf = edfs.reduce((a, b) => a + b);
    const variance = residual / Math.max(1, count - edf);
    const change = Math.max(...edfs.map((now, g) => Math.abs(now - before[g]) / (1 + now / 4)));
    if (!(change < 0.06) && round < MOST_ROUNDS) {
      before = edfs;
      lambdas = lambdas.map((_, g) =>
        groups[g].isFree ? FREE : Math.min(STIFFEST, Math.max(1e-5, (variance * edfs[g]) / sizes[g] || STIFFEST)),
      );
      continue;
    }
    const rowsAt = (slot: number): Vector[] =>
      [equations.shared, equations.own].map((columns) => equations.row(columns, slot));
    return {
      // With Hurvich and Tsai's correction, since the degrees of freedom can be many for the count.
      aic:
        count * (Math.log((2 * Math.PI * residual) / count) + 1) +
        (2 * (edf + 1) * count) / Math.max(1, count - edf - 2),
      variance,
      edfs,
      lambdas,
      at(slot) {
        const [x, z] = rowsAt(slot);
        return offset + dot(x, shared) + dot(z, own[Math.floor(slot / equations.regions)]);
      },
      varianceAt(slot) {
        const [[x, z], block] = [rowsAt(slot), eliminated[Math.floor(slot / equations.regions)]];
        const within = timesLower(block.inverse, z);
        addScaled(x, timesTransposed(block.cross, within, x.length), -1);
        const through = timesLower(inverse, x);
        return variance * (dot(within, within) + dot(through, through));
      },
    };
  }
}
