import { getOrCreate, groupBy, range } from "../../arrays.ts";
import type { Chunking, Window } from "../../cf/field.ts";
import type { Weights } from "../../geometry/weights.ts";
import { mapYielding, yieldToEventLoop } from "../../turns.ts";

/** One region's weighted cells within one window. */
export interface Patch {
  region: number;
  /** Triples: the first cell's place in the window, its weight's place in `weights`, and the run's length. */
  runs: Int32Array;
  weights: Float64Array;
}

export interface Tile {
  window: Window;
  patches: Patch[];
}

/** A run of one region's cells, as a window one row high. */
interface Run extends Window {
  region: number;
  weightAt: number;
}

interface Group {
  runs: Run[];
  box: Window;
}

export const cellsIn = ({ rows, columns }: Window): number => rows * columns;

export function around(windows: Window[]): Window {
  let [top, left, bottom, right] = [Infinity, Infinity, 0, 0];
  for (const { row, column, rows, columns } of windows) {
    top = Math.min(top, row);
    left = Math.min(left, column);
    bottom = Math.max(bottom, row + rows);
    right = Math.max(right, column + columns);
  }
  return { row: top, column: left, rows: bottom - top, columns: right - left };
}

/** A window that takes most of one chunk becomes that chunk, which can then be used without a copy. */
export function snapped(window: Window, chunk: Chunking | undefined): Window {
  if (!chunk) return window;
  const { rows, columns, extent } = chunk;
  const whole = {
    row: window.row - (window.row % rows),
    column: window.column - (window.column % columns),
    rows,
    columns,
  };
  const fits =
    whole.row + rows <= extent[0] &&
    whole.column + columns <= extent[1] &&
    cellsIn(around([window, whole])) === rows * columns;
  return fits && cellsIn(window) > (rows * columns) / 2 ? whole : window;
}

/** Parts the runs wherever a line can pass between them, then joins neighbours that are cheaper read as one. */
function cutAlong(runs: Run[], start: "row" | "column", size: "rows" | "columns", requestWorth: number): Group[] {
  const strips: Run[][] = [];
  let reach = -1;
  for (const run of runs.toSorted((a, b) => a[start] - b[start])) {
    if (run[start] > reach) strips.push([]);
    strips[strips.length - 1].push(run);
    reach = Math.max(reach, run[start] + run[size]);
  }
  const groups: Group[] = [];
  for (const strip of strips) {
    const [box, last] = [around(strip), groups.at(-1)];
    const joined = last && around([last.box, box]);
    if (joined && cellsIn(joined) - cellsIn(last.box) - cellsIn(box) <= requestWorth) {
      for (const run of strip) last.runs.push(run);
      last.box = joined;
    } else groups.push({ runs: strip, box });
  }
  return groups;
}

function cut(group: Group, requestWorth: number): Group[] {
  const wanted = group.runs.reduce((sum, run) => sum + run.columns, 0);
  if (cellsIn(group.box) - wanted <= requestWorth) return [group];
  let parts = cutAlong(group.runs, "row", "rows", requestWorth);
  if (parts.length === 1) parts = cutAlong(group.runs, "column", "columns", requestWorth);
  return parts.length === 1 ? parts : parts.flatMap((part) => cut(part, requestWorth));
}

export interface TileLimits {
  /** Unwanted cells that are cheaper to read than another window. */
  requestWorth: number;
  mostCells: number;
  /** What is stored together, and so is best read together. */
  chunkRows: number;
  chunkColumns: number;
  /** May widen a window to one that is quicker to read. */
  widen?(window: Window): Window;
}

/** Bands of whole chunks within the limit: of whole rows where a row of chunks allows, and otherwise cut across too. */
function banded({ runs, box }: Group, { mostCells, chunkRows, chunkColumns }: TileLimits): Run[][] {
  if (cellsIn(box) <= mostCells) return [runs];
  const rows = chunkRows * Math.max(1, Math.floor(mostCells / box.columns / chunkRows));
  const columns =
    rows * box.columns <= mostCells
      ? box.column + box.columns
      : chunkColumns * Math.max(1, Math.floor(mostCells / rows / chunkColumns));
  const pieces = runs.flatMap((run) => {
    const parts: Run[] = [];
    for (
      let column = run.column, end = run.column + run.columns;
      column < end;
      column += parts[parts.length - 1].columns
    ) {
      parts.push({
        ...run,
        column,
        columns: Math.min(end - column, columns - (column % columns)),
        weightAt: run.weightAt + column - run.column,
      });
    }
    return parts;
  });
  const placeOf = (run: Run): number => Math.floor(run.row / rows) * 2 ** 26 + Math.floor(run.column / columns);
  return [...groupBy(pieces, placeOf)].sort(([a], [b]) => a - b).map(([, band]) => band);
}

function triplesOf(runs: Run[], window: Window): Int32Array {
  const triples = new Int32Array(runs.length * 3);
  runs.sort((a, b) => a.weightAt - b.weightAt);
  for (let i = 0; i < runs.length; i++) {
    triples[3 * i] = (runs[i].row - window.row) * window.columns + runs[i].column - window.column;
    triples[3 * i + 1] = runs[i].weightAt;
    triples[3 * i + 2] = runs[i].columns;
  }
  return triples;
}

/** Rectangles to read, which hold every weighted cell once, however many regions share it. */
export function planWindows(
  weights: Weights[],
  columns: number,
  limits: TileLimits,
): { window: Window; runs: Run[] }[] {
  const runs: Run[] = [];
  for (const [region, { runs: pairs }] of weights.entries()) {
    for (let i = 0, weightAt = 0; i < pairs.length; weightAt += pairs[i + 1], i += 2) {
      runs.push({
        row: Math.floor(pairs[i] / columns),
        column: pairs[i] % columns,
        rows: 1,
        columns: pairs[i + 1],
        region,
        weightAt,
      });
    }
  }
  if (runs.length === 0) return [];
  return cut({ runs, box: around(runs) }, limits.requestWorth)
    .flatMap((group) => banded(group, limits))
    .map((band) => ({ window: limits.widen?.(around(band)) ?? around(band), runs: band }));
}

/** The same, with each region's cells in each. */
export async function planTiles(weights: Weights[], columns: number, limits: TileLimits): Promise<Tile[]> {
  const tiles: Tile[] = [];
  await yieldToEventLoop();
  for (const { window, runs } of planWindows(weights, columns, limits)) {
    await yieldToEventLoop();
    const patches = await mapYielding([...groupBy(runs, (run) => run.region)], ([region, own]) => ({
      region,
      runs: triplesOf(own, window),
      weights: weights[region].values,
    }));
    tiles.push({ window, patches });
  }
  return tiles;
}

/** A stretch of a tile's values, with the patches' runs within it. */
export interface Band {
  first: number;
  count: number;
  patches: Patch[];
}

/** Cuts a tile into stretches of `size` cells, leaving out those without weight. */
export async function bandsOf({ window, patches }: Tile, size: number): Promise<Band[]> {
  const cells = cellsIn(window);
  if (cells <= size) return [{ first: 0, count: cells, patches }];
  const bands = range(Math.ceil(cells / size)).map(
    (i): Band => ({ first: i * size, count: Math.min(size, cells - i * size), patches: [] }),
  );
  await mapYielding(patches, ({ region, runs, weights }) => {
    const parts = new Map<number, number[]>();
    for (let run = 0; run < runs.length; run += 3) {
      for (let cell = runs[run], end = cell + runs[run + 2]; cell < end; cell += size - (cell % size))
        getOrCreate(parts, Math.floor(cell / size), () => []).push(
          cell % size,
          runs[run + 1] + cell - runs[run],
          Math.min(end - cell, size - (cell % size)),
        );
    }
    for (const [band, own] of parts) bands[band].patches.push({ region, runs: Int32Array.from(own), weights });
  });
  return bands.filter(({ patches }) => patches.length > 0);
}
