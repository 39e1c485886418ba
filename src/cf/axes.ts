import { badInput, shortList } from "../errors.ts";
import { type ArrayVariable, type Header, textOf } from "../sources/array-source.ts";
import { isTimeUnits } from "../units/time-units.ts";

export type Role = "lon" | "lat" | "time" | "level";

/** A variable's coordinate along one of its dimensions; `position` is -1 for a scalar coordinate. */
export interface Axis {
  coordinate: ArrayVariable;
  position: number;
}

/** A subset may have dropped its coordinate, and FVCOM's varies from node to node. */
export interface LevelAxis extends Partial<Axis> {
  position: number;
  dimension: string;
  count: number;
}

export interface Axes {
  time?: Axis;
  level?: LevelAxis;
  /** Dimensions longer than 1 that have no role. */
  unknown: string[];
}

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
  [/^(nav_|x)?lon(g|gitude)?s?(_?\d*|_(rho|u|v|psi))$/i, "lon"],
  [/^(nav_|x)?lat(itude)?s?(_?\d*|_(rho|u|v|psi))$/i, "lat"],
  [/^(time|t|date)_?\d*$/i, "time"],
  [/^(depth|z?lev(el)?|z|altitude|height|plev)[a-z]?_?\d*$/i, "level"],
];

const lookUp = (table: [RegExp, Role][], text = ""): Role | undefined =>
  table.find(([pattern]) => pattern.test(text))?.[1];

export function roleOf({ name: path, attributes }: ArrayVariable): Role | undefined {
  const name = path.replace(/.*\./, "");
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

export function toDegrees({ attributes }: ArrayVariable): number {
  const units = textOf(attributes, "units") ?? "";
  return /^rad/i.test(units) ? 180 / Math.PI : /(w|west|south|_s)$/i.test(units) ? -1 : 1;
}

/** Variables that an attribute names, looked for from the variable's own group outwards. Those that a subset dropped are passed over. */
export function namedIn(
  { variables }: Header,
  { name: owner, attributes }: ArrayVariable,
  attribute: string,
): ArrayVariable[] {
  const groups = owner.split(".").map((_, i, parts) => parts.slice(0, parts.length - 1 - i));
  return (textOf(attributes, attribute)?.split(/[\s,:]+/) ?? []).flatMap((name) =>
    groups
      .flatMap((group) => variables.get([...group, ...name.split("/").filter(Boolean)].join(".")) ?? [])
      .slice(0, 1),
  );
}

/** The coordinate along a dimension that passes a test: the one of its name, one that the variable names, or any other. */
export function coordinateAlong(
  header: Header,
  variable: ArrayVariable,
  dimension: string,
  test: (other: ArrayVariable) => boolean,
): ArrayVariable | undefined {
  const candidates = [
    header.variables.get(dimension) ?? [],
    namedIn(header, variable, "coordinates"),
    [...header.variables.values()],
  ].flat();
  return candidates.find(
    (other) =>
      other.type !== "text" && other.dimensions.length === 1 && other.dimensions[0] === dimension && test(other),
  );
}

/** The time and level of a variable whose dimensions at `horizontal` are its cells. */
export function axesOf(header: Header, variable: ArrayVariable, horizontal: number[]): Axes {
  const axes: Axes = { unknown: [] };
  const named = namedIn(header, variable, "coordinates");
  const texts = header.variables.get("Times");
  const isValidTime = ({ attributes }: ArrayVariable): boolean =>
    textOf(attributes, "standard_name") !== "forecast_reference_time";
  const isFree = (other: ArrayVariable): boolean =>
    (["time", "level"] as const).some((role) => !axes[role] && roleOf(other) === role);
  // Longer dimensions choose first, so that a spare one cannot take a role from them.
  const positions = [...variable.dimensions.keys()].sort(
    (a, b) => Number(variable.shape[a] === 1) - Number(variable.shape[b] === 1),
  );
  for (const position of positions.filter((position) => !horizontal.includes(position))) {
    const dimension = variable.dimensions[position];
    const coordinate =
      coordinateAlong(header, variable, dimension, (other) => isFree(other) && isValidTime(other)) ??
      coordinateAlong(header, variable, dimension, isFree);
    const level = { position, dimension, count: variable.shape[position] };
    const namesake = header.variables.get(dimension);
    if (!axes.level && /^(siglay|siglev|s_rho|s_w|nSCHISM_vgrid_layers|bottom_top(_stag)?)$/.test(dimension))
      axes.level = {
        ...level,
        coordinate: namesake?.dimensions[0] === dimension && namesake.type !== "text" ? namesake : undefined,
      };
    else if (coordinate) axes[roleOf(coordinate) as "time" | "level"] = { ...level, coordinate };
    // WRF may give its times only as text.
    else if (!axes.time && texts?.type === "text" && texts.dimensions[0] === dimension)
      axes.time = { position, coordinate: texts };
    else if (variable.shape[position] !== 1) axes.unknown.push(dimension);
  }
  for (const role of ["time", "level"] as const) {
    const scalar = named.find(
      (other) => other.shape.every((size) => size === 1) && roleOf(other) === role && isValidTime(other),
    );
    if (scalar) axes[role] ??= Object.assign({ coordinate: scalar, position: -1 }, { dimension: "", count: 1 });
  }
  return axes;
}

export function refuseUnknown({ unknown }: Axes): void {
  if (unknown.length === 0) return;
  throw badInput(
    `its dimension ${shortList(unknown)} is not longitude, latitude, time or depth. Cut one index out of it, or give its coordinate CF units`,
  );
}

/** The variables that hold data, as against those that describe others. */
export function dataVariables(header: Header, isPlaced: (variable: ArrayVariable) => boolean): ArrayVariable[] {
  const all = [...header.variables.values()];
  const references = ["bounds", "climatology", "edges", "coordinates", "grid_mapping"];
  const auxiliary = new Set(
    all.flatMap((variable) => references.flatMap((attribute) => namedIn(header, variable, attribute))),
  );
  const isBounds = ({ name, shape }: ArrayVariable): boolean => /_(bnds|bounds)$/i.test(name) && shape.at(-1) === 2;
  return all.filter(
    (variable) =>
      variable.type !== "text" &&
      (variable.shape.length >= 2 || (isPlaced(variable) && variable.name !== variable.dimensions[0])) &&
      !auxiliary.has(variable) &&
      !isBounds(variable) &&
      !["lon", "lat"].includes(roleOf(variable) ?? ""),
  );
}
