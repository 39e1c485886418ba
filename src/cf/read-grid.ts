import { range } from "../arrays.ts";
import { badInput, TidegateError } from "../errors.ts";
import { LON_LAT, parseCrs } from "../geometry/crs.ts";
import { chordKm } from "../geometry/ellipsoid.ts";
import type { AxisCoordinates } from "../geometry/grid-axis.ts";
import { projectionOf } from "../geometry/projection.ts";
import { type ArrayVariable, numbersOf, only, textOf, whole } from "../sources/array-source.ts";
import { namedIn, toDegrees } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";
import { type GridDescription, type ProjectedDescription, projectionIn } from "./grid.ts";
import { crsOfMapping } from "./grid-mapping.ts";
import type { Pair, Placement } from "./placement.ts";
import { describeMesh } from "./read-mesh.ts";

const METRES: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^100 ?km$/i, 100_000],
  [/^(ft|feet|foot)$/i, 0.3048],
  [/^US.survey.f(oo|ee)t$/i, 1200 / 3937],
];

async function readAxis(
  coordinates: Coordinates,
  variable: ArrayVariable,
  factor: number,
  turn = Infinity,
): Promise<AxisCoordinates> {
  const centres = (await coordinates.values(variable)).map((value) => value * factor);
  const bounds = (await coordinates.bounds(variable))?.pairs.map((value) => value * factor);
  // Bounds go stale when a tool flips or shifts the axis and forgets them.
  const holds = (centre: number, i: number): boolean => {
    const [a, b] = [bounds?.[2 * i] ?? Number.NaN, bounds?.[2 * i + 1] ?? Number.NaN].map((edge) => {
      const distance = edge - centre;
      return Math.abs(distance) > turn / 2 ? distance - turn * Math.round(distance / turn) : distance;
    });
    return a !== b && Math.min(a, b) <= 1e-4 && Math.max(a, b) >= -1e-4;
  };
  return centres.every(holds) ? { centres, bounds } : { centres };
}

async function readRegular(coordinates: Coordinates, { x, y }: Pair): Promise<GridDescription> {
  const [lon, lat] = await Promise.all([x, y].map((axis) => readAxis(coordinates, axis, toDegrees(axis), 360)));
  return { kind: "regular", lon, lat };
}

/** A raster's pixels, which have no coordinates but their numbers. */
function fromTransform(transform: number[], crs: string, rows: number, columns: number): GridDescription {
  const axis = (length: number, first: number, step: number): AxisCoordinates => ({
    centres: range(length).map((i) => first + (i + 0.5) * step),
    bounds: length === 1 ? [first, first + step] : undefined,
  });
  const [left, width, skewX, top, skewY, height] = transform;
  if (skewX !== 0 || skewY !== 0)
    return { kind: "projected", crs, x: axis(columns, 0, 1), y: axis(rows, 0, 1), transform };
  const [x, y] = [axis(columns, left, width), axis(rows, top, height)];
  return isLonLat(crs) ? { kind: "regular", lon: x, lat: y } : { kind: "projected", crs, x, y };
}

const isLonLat = (crs: string): boolean =>
  crs === LON_LAT || (!/\+pm=(?!0\b)/.test(crs) && projectionOf(crs).isGeographic);

async function readProjected(
  coordinates: Coordinates,
  variable: ArrayVariable,
  { plane, mapping, row, column }: Placement,
): Promise<GridDescription> {
  const units = (plane && textOf(plane.x.attributes, "units")) ?? "";
  const unit = METRES.find(([spelling]) => spelling.test(units))?.[1];
  const given = coordinates.crs && { crs: parseCrs(coordinates.crs), isInMetres: false };
  const { crs, isInMetres } = given || (mapping && crsOfMapping(mapping.attributes, unit ?? 1)) || {};
  if (!crs)
    throw badInput(
      "it has x and y, but neither longitudes and latitudes nor a grid mapping. Give its coordinate system as crs (--crs EPSG:NUMBER), or for MOM its static file as a source too (--mesh)",
    );
  if (!plane)
    return fromTransform(
      numbersOf((mapping as ArrayVariable).attributes, "GeoTransform"),
      crs,
      variable.shape[row],
      variable.shape[column],
    );
  if (isLonLat(crs)) return readRegular(coordinates, plane);
  // A definition in feet or kilometres takes the coordinates as they are.
  const hasOwnUnit = !isInMetres && /\+to_meter=(?!1\b)|\+units=(?!m\b)|foot|kilomet/i.test(crs);
  const factor = crs.includes("ob_tran") ? toDegrees(plane.x) : hasOwnUnit ? 1 : (unit ?? 1);
  const [x, y] = await Promise.all([plane.x, plane.y].map((axis) => readAxis(coordinates, axis, factor)));
  return { kind: "projected", crs, x, y };
}

/** Values over the last two dimensions of `like`, by row and then column, with `each` for every cell. */
async function inCellOrder(
  coordinates: Coordinates,
  stored: ArrayVariable,
  like: ArrayVariable,
  isTurned: boolean,
  each = 1,
): Promise<Float64Array> {
  const first = each === 1 && stored.shape.length === 3 ? [only(0), ...stored.shape.slice(1).map(whole)] : undefined;
  const values = await coordinates.numbers(stored, first);
  const [height, width] = like.shape.slice(-2);
  const factor = toDegrees(like);
  const placeOf = (i: number): number => {
    const cell = Math.floor(i / each);
    return ((cell % height) * width + Math.floor(cell / height)) * each + (i % each);
  };
  return values.map((value, i) => factor * (isTurned ? values[placeOf(i)] : value));
}

/** NEMO leaves out the parts of its domain that are all land, and writes 0 or -1 for their positions. */
function blankPlaceholders(lon: Float64Array, lat: Float64Array): void {
  for (const mark of [0, -1]) {
    const marked: number[] = [];
    for (let cell = 0; cell < lon.length; cell++) if (lon[cell] === mark && lat[cell] === mark) marked.push(cell);
    // A real cell may lie there, and be repeated once at a seam.
    for (const cell of marked.length > 2 ? marked : []) [lon[cell], lat[cell]] = [Number.NaN, Number.NaN];
  }
}

async function readCurvilinear(
  coordinates: Coordinates,
  variable: ArrayVariable,
  { row, column }: Placement,
  centres: Pair,
): Promise<GridDescription> {
  const [rows, columns] = [variable.shape[row], variable.shape[column]];
  const isTurned = centres.x.dimensions.at(-1) !== variable.dimensions[column];
  const [lon, lat] = await Promise.all(
    [centres.x, centres.y].map((stored) => inCellOrder(coordinates, stored, stored, isTurned)),
  );
  blankPlaceholders(lon, lat);
  const dimensions = [row, column].map((position) => variable.dimensions[position]).join();
  const [lonBounds, latBounds] = [centres.x, centres.y].map(
    (stored) => namedIn(coordinates.source.header, stored, "bounds")[0],
  );
  const hasCorners = [lonBounds, latBounds].every(
    (bounds) =>
      bounds?.shape.length === 3 && bounds.shape[2] > 2 && bounds.dimensions[0] === centres.x.dimensions.at(-2),
  );
  if (hasCorners) {
    const each = lonBounds.shape[2];
    const [east, north] = await Promise.all([
      inCellOrder(coordinates, lonBounds, centres.x, isTurned, each),
      inCellOrder(coordinates, latBounds, centres.y, isTurned, each),
    ]);
    return { kind: "curvilinear", dimensions, rows, columns, lon, lat, corners: { lon: east, lat: north } };
  }
  // Many files spell out every cell of a grid that is in fact regular.
  if (
    lon.every((value, i) => value === lon[i % columns]) &&
    lat.every((value, i) => value === lat[i - (i % columns)])
  ) {
    return {
      kind: "regular",
      lon: { centres: [...lon.subarray(0, columns)] },
      lat: { centres: range(rows).map((j) => lat[j * columns]) },
    };
  }
  return { kind: "curvilinear", dimensions, rows, columns, lon, lat };
}

/** Whether the projection puts the grid's four corner cells within a fiftieth of a cell of where the file does. */
async function agreesWith(
  coordinates: Coordinates,
  grid: ProjectedDescription,
  plane: Pair,
  centres: Pair,
): Promise<boolean> {
  const { toLonLat } = projectionIn(grid);
  const [xs, ys] = [grid.x.centres, grid.y.centres];
  const ends = centres.x.shape.map((size, axis, { length }) =>
    axis < length - 2 ? only(0) : { start: 0, count: Math.min(2, size), stride: Math.max(1, size - 1) },
  );
  const [lons, lats] = await Promise.all(
    [centres.x, centres.y].map(async (stored) =>
      (await coordinates.numbers(stored, ends)).map((value) => value * toDegrees(stored)),
    ),
  );
  const isTurned = centres.x.dimensions.at(-1) !== plane.x.dimensions[0];
  const size = chordKm(toLonLat(xs[0], ys[0]), toLonLat(xs[1], ys[0]));
  return (
    lons.length === 4 &&
    range(4).every((corner) => {
      const [j, i] = isTurned ? [corner % 2, corner >> 1] : [corner >> 1, corner % 2];
      return (
        chordKm(toLonLat(xs[i * (xs.length - 1)], ys[j * (ys.length - 1)]), [lons[corner], lats[corner]]) < size / 50
      );
    })
  );
}

/** Stored longitudes and latitudes win over a projection that disagrees with them. One that agrees is kept, being far smaller. */
export async function readGrid(
  coordinates: Coordinates,
  variable: ArrayVariable,
  placement: Placement,
): Promise<GridDescription> {
  const { axes, centres, plane, mesh, lent } = placement;
  if (lent) return lent;
  if (mesh) return "topology" in mesh ? describeMesh(coordinates, mesh.topology, mesh.location) : mesh;
  if (axes) return readRegular(coordinates, axes);
  if (!centres) return readProjected(coordinates, variable, placement);
  try {
    const projected = plane && (await readProjected(coordinates, variable, placement));
    if (projected?.kind === "projected" && (await agreesWith(coordinates, projected, plane as Pair, centres)))
      return projected;
  } catch (error) {
    if (!(error instanceof TidegateError) || error.code !== "BAD_INPUT") throw error;
  }
  return readCurvilinear(coordinates, variable, placement, centres);
}
