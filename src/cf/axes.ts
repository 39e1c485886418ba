import { badInput, listed } from "../errors.ts";
import { type ArrayVariable, type Header, textOf } from "../sources/array-source.ts";
import { isTimeUnits } from "./time-units.ts";

export type Role = "lon" | "lat" | "time" | "level";

/** A variable's coordinate along one of its dimensions; `position` is -1 for a scalar coordinate. */
export interface Axis {
  coordinate: ArrayVariable;
  position: number;
}

export type Axes = Partial<Record<Role, Axis>> & {
  /** Dimensions longer than 1 that have no role. */
  unknown: string[];
};

const UNITS: [RegExp, Role][] = [
  [/^deg(rees?)?[_ ]?(e|east|w|west)$/i, "lon"],
  [/^deg(rees?)?[_ ]?(n|north|south)$|^degrees?_s$/i, "lat"],
  [/^(pa|hpa|mbar|mb|millibars?|dbar|decibars?|sigma_level|hybrid_sigma_pressure)$/i, "level"],
];
const STANDARD_NAMES: [RegExp, Role][] = [
  [/^longitude$/, "lon"],
  [/^latitude$/, "lat"],
  [/^time$/, "time"],
  [/^(depth|height|altitude|air_pressure|model_level_number|ocean_s.*_coordinate.*)$/, "level"],
];
const NAMES: [RegExp, Role][] = [
  [/^(nav_)?lon(g|gitude)?s?_?\d*$/i, "lon"],
  [/^(nav_)?lat(itude)?s?_?\d*$/i, "lat"],
  [/^(time|t|date)_?\d*$/i, "time"],
  [/^(depth|z?lev(el)?|z|altitude|height|plev)[a-z]?_?\d*$/i, "level"],
];

const lookUp = (table: [RegExp, Role][], text = ""): Role | undefined =>
  table.find(([pattern]) => pattern.test(text))?.[1];

export function roleOf({ name, attributes }: ArrayVariable): Role | undefined {
  const text = (attribute: string): string => textOf(attributes, attribute) ?? "";
  const [units, standardName, axis] = [text("units"), text("standard_name"), text("axis").toUpperCase()];
  // A rotated pole's axes are in degrees, but they are not longitude and latitude.
  if (/^(grid_l|projection_)/.test(standardName) || /^r(lon|lat)$/i.test(name)) return undefined;
  if (isTimeUnits(units)) return "time";
  const stated =
    lookUp(UNITS, units) ??
    lookUp(STANDARD_NAMES, standardName) ??
    lookUp(STANDARD_NAMES, text("long_name").toLowerCase());
  if (stated) return stated;
  if (axis === "Z" || /^(up|down)$/i.test(text("positive"))) return "level";
  if (axis === "T") return "time";
  const named = lookUp(NAMES, name);
  return (named === "lon" || named === "lat") && !/^(|deg.*|rad.*|°.*|decimal.*)$/i.test(units) ? undefined : named;
}

/** Variables that an attribute names. Those that a subset dropped are passed over. */
export function namedIn({ variables }: Header, { attributes }: ArrayVariable, attribute: string): ArrayVariable[] {
  return (textOf(attributes, attribute)?.split(/[\s,]+/) ?? []).flatMap((name) => variables.get(name) ?? []);
}

export function axesOf(header: Header, variable: ArrayVariable): Axes {
  const axes: Axes = { unknown: [] };
  const named = namedIn(header, variable, "coordinates");
  const numeric = [...header.variables.values()].filter(({ type }) => type !== "text");
  const isValidTime = ({ attributes }: ArrayVariable): boolean =>
    textOf(attributes, "standard_name") !== "forecast_reference_time";
  // Longer dimensions choose first, so that a spare one cannot take a role from them.
  const positions = [...variable.dimensions.keys()].sort(
    (a, b) => Number(variable.shape[a] === 1) - Number(variable.shape[b] === 1),
  );
  for (const position of positions) {
    const dimension = variable.dimensions[position];
    const along = ({ dimensions }: ArrayVariable): boolean => dimensions.length === 1 && dimensions[0] === dimension;
    const candidates = [...numeric.filter(({ name }) => name === dimension), ...named, ...numeric].filter(along);
    const usable = candidates.filter(
      (other) => other.type !== "text" && !!roleOf(other) && !axes[roleOf(other) as Role],
    );
    const coordinate = usable.find(isValidTime) ?? usable[0];
    if (coordinate) axes[roleOf(coordinate) as Role] = { coordinate, position };
    else if (variable.shape[position] !== 1) axes.unknown.push(dimension);
  }
  for (const role of ["time", "level"] as const) {
    const scalar = named.find(
      (other) => other.shape.every((size) => size === 1) && roleOf(other) === role && isValidTime(other),
    );
    if (scalar) axes[role] ??= { coordinate: scalar, position: -1 };
  }
  return axes;
}

export function refuseUnknown({ unknown }: Axes): void {
  if (unknown.length === 0) return;
  throw badInput(
    `its dimension ${listed(unknown)} is not longitude, latitude, time or depth. Cut one index out of it, or give its coordinate CF units`,
  );
}

/** The variables that hold data, as against those that describe others. */
export function dataVariables(header: Header): ArrayVariable[] {
  const all = [...header.variables.values()];
  const references = ["bounds", "climatology", "edges", "coordinates", "grid_mapping"];
  const auxiliary = new Set(
    all.flatMap((variable) => references.flatMap((attribute) => namedIn(header, variable, attribute))),
  );
  const isBounds = ({ name, shape }: ArrayVariable): boolean => /_(bnds|bounds)$/i.test(name) && shape.at(-1) === 2;
  return all.filter(
    (variable) =>
      variable.type !== "text" && variable.shape.length >= 2 && !auxiliary.has(variable) && !isBounds(variable),
  );
}
