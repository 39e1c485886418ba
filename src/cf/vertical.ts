import { range } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { type ArrayVariable, type Attributes, numbersOf, only, textOf, whole } from "../sources/array-source.ts";
import type { LevelAxis } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";

export interface Levels {
  /** The stored index of each level, from the surface on. */
  order: number[];
  /** Each one's coordinate, in that order. Where it varies from cell to cell, that of the first. */
  values?: number[];
  followsFloor?: boolean;
}

/** Levels that follow the sea floor and the moving surface. */
export interface TerrainFollowing {
  floor: ArrayVariable;
  surface?: ArrayVariable;
  /** Set where the coordinate varies from cell to cell. */
  sigma?: ArrayVariable;
  /** Metres below the surface of a level whose coordinate is `s`. */
  depthOf(level: number, s: number, floor: number, surface: number): number;
}

/** The surface is that of the sea for depths, and the ground for heights and air pressures. */
export async function readLevels(
  coordinates: Coordinates,
  { coordinate, dimension, count }: LevelAxis,
): Promise<Levels> {
  // ROMS and SCHISM count from the sea floor.
  if (!coordinate) return { order: /^(s_|nSCHISM)/.test(dimension) ? range(count).reverse() : range(count) };
  const levels =
    coordinate.shape.length === 2
      ? await coordinates.numbers(coordinate, [whole(count), only(0)])
      : await coordinates.values(coordinate);
  const text = (name: string): string => textOf(coordinate.attributes, name) ?? "";
  const isAirPressure =
    /^(pa|hpa|mbar|mb|millibars?|hybrid.*)$/i.test(text("units")) && !/sea_water/.test(text("standard_name"));
  const isAirSigma =
    /^atmosphere_.*(sigma|pressure)/.test(text("standard_name")) || /hybrid (sigma|level)/i.test(text("long_name"));
  // A few of an estuary's levels may lie above the datum, on the other side of 0 from the rest.
  const side = Math.sign(Array.from(levels).reduce((far, level) => (Math.abs(level) > Math.abs(far) ? level : far), 0));
  const distances = levels.map((level) => (isAirPressure || isAirSigma ? -level : side * level));
  const order = range(count).sort((a, b) => distances[a] - distances[b]);
  const followsFloor =
    /^ocean_(s|double_s)/.test(text("standard_name")) || /^(siglay|siglev|s_rho|s_w)$/.test(coordinate.name);
  return { order, values: order.map((index) => levels[index]), followsFloor };
}

const METRES: [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(cm|centimet(er|re)s?)$/i, 0.01],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^(ft|feet)$/i, 0.3048],
];

export const metresIn = (units = ""): number | undefined => METRES.find(([spelling]) => spelling.test(units))?.[1];

const unplaced = (why: string): Error =>
  badInput(`${why}, so depths in metres cannot be found. Choose a layer, or the bottom.`);

export const isUpward = (attributes: Attributes): boolean =>
  /^up$/i.test(textOf(attributes, "positive") ?? "") ||
  /height|altitude/i.test(textOf(attributes, "standard_name") ?? "");

function fixedDepths({ name, attributes }: ArrayVariable, values: number[]): number[] {
  const units = textOf(attributes, "units") ?? (/depth/i.test(name) ? "m" : "");
  const factor = metresIn(units);
  if (!factor) throw unplaced(`its levels (${name}) are ${units ? `in ${units}` : "without units"}`);
  const isUp = isUpward(attributes) || /height|altitude/i.test(name);
  if (isUp && !/depth/i.test(name) && values.some((value) => value > 0))
    throw unplaced(`its levels (${name}) are heights`);
  if (values.some((value) => value > 1e-3) && values.some((value) => value < -1e-3))
    throw unplaced(`its levels (${name}) reach above the datum`);
  return values.map((value) => Math.abs(value) * factor);
}

/** CROCO and some ROMS tools state the transform in a global attribute. 0 where none does. */
const transformAmong = (attributes: Attributes): number =>
  numbersOf(attributes, "Vtransform")[0] ?? (textOf(attributes, "VertCoordType") === "NEW" ? 2 : 0);

/** By the formulas of CF's appendix D, with the names that FVCOM and ROMS use where a file does not state its terms. */
async function terrainFollowing(
  coordinates: Coordinates,
  coordinate: ArrayVariable,
  { order, values = [] }: Levels,
): Promise<TerrainFollowing> {
  const { variables, attributes } = coordinates.source.header;
  const stated = new Map(
    Array.from(textOf(coordinate.attributes, "formula_terms")?.matchAll(/(\w+):\s*(\S+)/g) ?? [], ([, term, name]) => [
      term,
      name,
    ]),
  );
  const optional = (term: string, usual: string): ArrayVariable | undefined => variables.get(stated.get(term) ?? usual);
  const required = (term: string, usual: string): ArrayVariable => {
    const variable = optional(term, usual);
    if (!variable) throw unplaced(`the file lacks ${stated.get(term) ?? usual}, which places its levels`);
    return variable;
  };
  const scalar = async (term: string, usual: string): Promise<number> =>
    (await coordinates.values(required(term, usual)))[0];
  const terms = { floor: required("depth", "h"), surface: optional("eta", "zeta") };
  const kind = textOf(coordinate.attributes, "standard_name") ?? coordinate.name;
  if (/sigma_z|double_sigma/.test(kind)) throw unplaced(`its levels are an ${kind}, which is not read`);
  if (/sig/.test(kind))
    return {
      ...terms,
      sigma: coordinate.shape.length === 2 ? coordinate : undefined,
      depthOf: (_, s, h, eta) => Math.abs(s) * (h + eta),
    };

  const hc = await scalar("depth_c", "hc");
  const usualCurve = coordinate.name === "s_w" ? "Cs_w" : "Cs_r";
  let curve: number[];
  if (optional("C", usualCurve) || !stated.has("a")) {
    const stored = await coordinates.values(required("C", usualCurve));
    curve = order.map((index) => stored[index]);
  } else {
    const [a, b] = [await scalar("a", "theta_s"), await scalar("b", "theta_b")];
    curve = values.map(
      (s) =>
        ((1 - b) * Math.sinh(a * s)) / Math.sinh(a) + b * (Math.tanh(a * (s + 0.5)) / (2 * Math.tanh(a / 2)) - 0.5),
    );
  }
  const transform = variables.has("Vtransform")
    ? await scalar("", "Vtransform")
    : Number(/_g(\d)$/.exec(kind)?.[1] ?? transformAmong(attributes));
  if (transform === 2)
    return { ...terms, depthOf: (level, s, h, eta) => (-(h + eta) * (hc * s + h * curve[level])) / (hc + h) };
  const isPlain = transform === 0 && kind === "ocean_s_coordinate";
  return {
    ...terms,
    depthOf(level, s, h, eta) {
      const still = hc * s + (h - hc) * curve[level];
      return -still - eta * (isPlain ? s : still / h);
    },
  };
}

/** Where the levels lie: each at a fixed depth in metres, or following the sea floor. */
export async function readDepths(
  coordinates: Coordinates,
  { coordinate, dimension }: LevelAxis,
  levels: Levels,
): Promise<number[] | TerrainFollowing> {
  if (!coordinate) throw unplaced(`the file lacks the coordinate of ${dimension}`);
  return levels.followsFloor
    ? terrainFollowing(coordinates, coordinate, levels)
    : fixedDepths(coordinate, levels.values as number[]);
}
