import { badInput } from "../errors.ts";
import type { Cells } from "../geometry/cells.ts";
import type { AxisCoordinates } from "../geometry/grid-axis.ts";
import { RegularGrid } from "../geometry/regular-grid.ts";
import { type ArrayVariable, textOf } from "../sources/array-source.ts";
import type { Axes } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";

/** Enough to rebuild a variable's cells without its file. Plain data, kept in the catalog. */
export interface GridDescription {
  kind: "regular";
  lon: AxisCoordinates;
  lat: AxisCoordinates;
}

async function readAxis(coordinates: Coordinates, variable: ArrayVariable): Promise<AxisCoordinates> {
  const units = textOf(variable.attributes, "units") ?? "";
  const factor = /^rad/i.test(units) ? 180 / Math.PI : /(w|west|south|_s)$/i.test(units) ? -1 : 1;
  const centres = (await coordinates.values(variable)).map((value) => value * factor);
  const bounds = (await coordinates.bounds(variable))?.pairs.map((value) => value * factor);
  // Bounds go stale when a tool flips or shifts the axis and forgets them.
  const holds = (centre: number, i: number): boolean => {
    const [a, b] = [bounds?.[2 * i] ?? Number.NaN, bounds?.[2 * i + 1] ?? Number.NaN].map((edge) => {
      const distance = edge - centre;
      return Math.abs(distance) > 180 ? distance - 360 * Math.round(distance / 360) : distance;
    });
    return a !== b && Math.min(a, b) <= 1e-4 && Math.max(a, b) >= -1e-4;
  };
  return centres.every(holds) ? { centres, bounds } : { centres };
}

export async function readGrid(coordinates: Coordinates, { lon, lat }: Axes): Promise<GridDescription> {
  if (!lon || !lat) {
    throw badInput(
      "it has no longitude and latitude axes (coordinates in degrees_east and degrees_north, each along one dimension)",
    );
  }
  const [east, north] = await Promise.all([
    readAxis(coordinates, lon.coordinate),
    readAxis(coordinates, lat.coordinate),
  ]);
  return { kind: "regular", lon: east, lat: north };
}

export const cellsOf = ({ lon, lat }: GridDescription): Cells => new RegularGrid(lon, lat);

function sameAxis(one: AxisCoordinates, other: AxisCoordinates): boolean {
  const { centres } = one;
  // The same grid, stored as float32 in one file and float64 in the next.
  const slack = Math.max(2e-5, 1e-3 * Math.abs((centres[1] ?? centres[0]) - centres[0]));
  const agree = (a: number[], b: number[]): boolean =>
    a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) <= slack);
  return agree(centres, other.centres) && (!one.bounds || !other.bounds || agree(one.bounds, other.bounds));
}

export const sameGrid = (one: GridDescription, other: GridDescription): boolean =>
  sameAxis(one.lon, other.lon) && sameAxis(one.lat, other.lat);
