import { badInput } from "../errors.ts";
import { cellOutline } from "./cell-outline.ts";
import { longitudeNear } from "./longitude.ts";
import type { Tiling } from "./polygon-cells.ts";

/** Centres row by row, and where the file has them, `corners` of each cell. */
export interface CurvilinearCoordinates {
  rows: number;
  columns: number;
  lon: Float64Array;
  lat: Float64Array;
  corners?: { lon: Float64Array; lat: Float64Array };
}

const RADIAN = Math.PI / 180;
// Within this many degrees of longitude a plain mean is true enough. Wider spreads happen only beside a pole.
const WIDEST_PLAIN_MEAN = 30;

/** Σ weight × position, with weights that sum to 1. */
function combined(lons: number[], lats: number[], weights: number[]): [lon: number, lat: number] {
  const easts = lons.map((lon) => longitudeNear(lon - lons[0]));
  const sum = (values: number[]): number => values.reduce((total, value, i) => total + weights[i] * value, 0);
  const isByPole = lats.every((lat) => Math.abs(lat) > 60) && easts.some((east) => Math.abs(east) > WIDEST_PLAIN_MEAN);
  if (!isByPole) return [lons[0] + sum(easts), Math.max(-90, Math.min(90, sum(lats)))];
  const [x, y] = [Math.cos, Math.sin].map((part) =>
    sum(lons.map((lon, i) => part(lon * RADIAN) * Math.cos(lats[i] * RADIAN))),
  );
  return [
    Math.atan2(y, x) / RADIAN,
    Math.atan2(sum(lats.map((lat) => Math.sin(lat * RADIAN))), Math.hypot(x, y)) / RADIAN,
  ];
}

/** The centres with a rim of one more all round. Those, and any that the file lacks, go on in a straight line from their neighbours. */
function withRim({ rows, columns, lon, lat }: CurvilinearCoordinates): [lons: Float64Array, lats: Float64Array] {
  const width = columns + 2;
  const [lons, lats] = [lon, lat].map((values) => {
    const padded = new Float64Array((rows + 2) * width).fill(Number.NaN);
    for (let row = 0; row < rows; row++)
      padded.set(values.subarray(row * columns, (row + 1) * columns), (row + 1) * width + 1);
    return padded;
  });
  for (const step of [1, width]) {
    const isKnown = lons.map((value, i) => Number(!Number.isNaN(value + lats[i])));
    for (let at = 0; at < lons.length; at++) {
      const toward = isKnown[at]
        ? undefined
        : [step, -step].find((offset) => isKnown[at + offset] && isKnown[at + 2 * offset]);
      if (toward === undefined) continue;
      const [near, far] = [at + toward, at + 2 * toward];
      [lons[at], lats[at]] = combined([lons[near], lons[far]], [lats[near], lats[far]], [2, -1]);
    }
  }
  return [lons, lats];
}

/** Each corner is the mean of the four centres around it. */
function cornersFromCentres(grid: CurvilinearCoordinates): (cell: number) => number[] {
  const { rows, columns } = grid;
  if (rows < 2 || columns < 2)
    throw badInput("it has one row or column and no corners, so its cells have no known size");
  const [lons, lats] = withRim(grid);
  const corners = new Float64Array(2 * (rows + 1) * (columns + 1));
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const first = row * (columns + 2) + column;
      const around = [first, first + 1, first + columns + 2, first + columns + 3];
      corners.set(
        combined(
          around.map((at) => lons[at]),
          around.map((at) => lats[at]),
          [0.25, 0.25, 0.25, 0.25],
        ),
        2 * (row * (columns + 1) + column),
      );
    }
  }
  return (cell) => {
    const [a, d] = [2 * (cell + Math.floor(cell / columns)), 2 * (cell + Math.floor(cell / columns) + columns + 1)];
    return [
      corners[a],
      corners[a + 1],
      corners[a + 2],
      corners[a + 3],
      corners[d + 2],
      corners[d + 3],
      corners[d],
      corners[d + 1],
    ];
  };
}

// Global ocean models repeat up to this many columns at their seam, and rows at their northern fold.
const HALO = 3;

/** Cells at the rim that repeat one further in. */
function repeatedCells({ rows, columns, lon, lat }: CurvilinearCoordinates): Set<number> {
  const rim: { cell: number; depth: number }[] = [];
  for (let cell = 0; cell < rows * columns; cell++) {
    const [row, column] = [Math.floor(cell / columns), cell % columns];
    const [across, along] = [Math.min(column, columns - 1 - column), Math.min(row, rows - 1 - row)];
    // Cells that meet at a pole share their centre, but are not the same.
    if (Math.min(across, along) < 2 * HALO && Math.abs(lat[cell]) < 90)
      rim.push({ cell, depth: Math.min(across, 2 * HALO) + Math.min(along, 2 * HALO) });
  }
  const seen = new Set<string>();
  const repeated = new Set<number>();
  for (const { cell } of rim.sort((a, b) => b.depth - a.depth)) {
    const key = `${Math.round((((lon[cell] % 360) + 360) % 360) * 1e5) % 36e6} ${Math.round(lat[cell] * 1e5)}`;
    if (seen.has(key)) repeated.add(cell);
    seen.add(key);
  }
  return repeated;
}

/** The corners that a file lists for each cell. A cell with fewer than the most has fills at the end. */
export function listedCorners(
  { lon, lat }: { lon: Float64Array; lat: Float64Array },
  cells: number,
): (cell: number) => number[] {
  const each = lon.length / cells;
  return (cell) => {
    const corners: number[] = [];
    for (let i = cell * each; i < (cell + 1) * each; i++)
      if (!Number.isNaN(lon[i] + lat[i])) corners.push(lon[i], lat[i]);
    return corners;
  };
}

export function curvilinearTiling(grid: CurvilinearCoordinates): Tiling {
  const { rows, columns, lon, lat, corners } = grid;
  const beyond = lat.find((value) => Math.abs(value) > 90.001);
  if (beyond !== undefined) throw badInput(`it has the latitude ${beyond}, beyond ±90`);
  const cornersOf = corners ? listedCorners(corners, rows * columns) : cornersFromCentres(grid);
  const repeated = rows > 1 ? repeatedCells(grid) : new Set();
  return {
    rows,
    columns,
    layout: `a curvilinear grid of ${rows} × ${columns} cells, ${corners ? "with" : "without"} corners`,
    pieces: rows * columns,
    outlineOf: (cell) =>
      repeated.has(cell) || Number.isNaN(lon[cell] + lat[cell]) ? [] : cellOutline(cornersOf(cell)),
    centreOf: (cell) => [lon[cell], lat[cell]],
  };
}
