import { badInput, shortList } from "../errors.ts";
import { type ArrayVariable, type Header, textOf } from "../sources/array-source.ts";
import { isTimeUnits } from "../units/time-units.ts";
import { angleUnit, countsWestOrSouth, pascalsIn, singleUnit } from "../units/units.ts";

export type Role = "lon" | "lat" | "time" | "level";

/** The two horizontal coordinates: longitude and latitude, or a projection's x and y. */
export interface CoordinatePair {
  x: ArrayVariable;
  y: ArrayVariable;
}

/**
 * A coordinate of a variable. `position` is the index of its dimension in the variable, or -1 for a scalar
 * coordinate.
 */
export interface Axis {
  coordinate: ArrayVariable;
  position: number;
}

/** A variable's vertical dimension. A subset may lack the coordinate, and in FVCOM the coordinate varies by node. */
export interface LevelAxis extends Partial<Axis> {
  position: number;
  dimension: string;
  count: number;
}

export interface Axes {
  time?: Axis;
  level?: LevelAxis;
  /** The names of dimensions longer than 1 that are neither horizontal, time nor level. */
  unknown: string[];
}

interface RolePattern {
  pattern: RegExp;
  role: Role;
}

const STANDARD_NAMES: RolePattern[] = [
  { pattern: /^longitude$/, role: "lon" },
  { pattern: /^latitude$/, role: "lat" },
  { pattern: /^time$/, role: "time" },
  { pattern: /^(depth|height|altitude|air_pressure|model_level_number|ocean_s.*_coordinate.*)$/, role: "level" },
];
const NAMES: RolePattern[] = [
  { pattern: /^(nav_|x)?lon(g|gitude)?s?(_?\d*|_(rho|u|v|psi))$/i, role: "lon" },
  { pattern: /^(nav_|x)?lat(itude)?s?(_?\d*|_(rho|u|v|psi))$/i, role: "lat" },
  { pattern: /^(time|t|date)_?\d*$/i, role: "time" },
  { pattern: /^(depth|z?lev(el)?|z|altitude|height|plev)[a-z]?_?\d*$/i, role: "level" },
];

const roleMatching = (table: RolePattern[], text: string): Role | undefined =>
  table.find(({ pattern }) => pattern.test(text))?.role;

/** Whether units are those in which pressure levels are given: Pa, hPa or millibars, kPa, or decibars. */
const isLevelPressure = (units: string): boolean => [1, 100, 1000, 10_000].includes(pascalsIn(units) ?? 0);

function roleFromUnits(units: string): Role | undefined {
  if (/^(sigma_level|hybrid_sigma_pressure)$/i.test(units) || isLevelPressure(units)) return "level";
  // "°N" is left out, because it is also written for directions that are measured from north.
  const name = /^deg/i.test(units) ? singleUnit(units)?.name : undefined;
  if (name === "degreeeast" || name === "degreewest") return "lon";
  return name === "degreenorth" || name === "degreesouth" ? "lat" : undefined;
}

/** Returns the kind of coordinate that a variable is. Its attributes decide, and its name is the last resort. */
export function roleOf({ name: path, attributes }: ArrayVariable): Role | undefined {
  const name = path.replace(/.*\./, "");
  const text = (attribute: string): string => textOf(attributes, attribute) ?? "";
  const units = text("units");
  const standardName = text("standard_name");
  const axis = text("axis").toUpperCase();
  // A rotated pole's axes are in degrees, but they are not longitude and latitude.
  if (/^(grid_l|projection_)/.test(standardName) || /^r(lon|lat)$/i.test(name)) return undefined;
  if (isTimeUnits(units)) return "time";
  const fromAttributes =
    roleFromUnits(units) ??
    roleMatching(STANDARD_NAMES, standardName) ??
    roleMatching(STANDARD_NAMES, text("long_name").toLowerCase());
  if (fromAttributes) return fromAttributes;
  if (axis === "Z" || /^(up|down)$/i.test(text("positive"))) return "level";
  if (axis === "T") return "time";
  const fromName = roleMatching(NAMES, name);
  if (fromName !== "lon" && fromName !== "lat") return fromName;
  // A variable that is called lon but is in metres is a projection's coordinate.
  return units === "" || angleUnit(units) || /^decimal/i.test(units) ? fromName : undefined;
}

/** Returns the factor that turns a coordinate's values into degrees east or degrees north. */
export function toDegrees({ attributes }: ArrayVariable): number {
  const units = textOf(attributes, "units");
  if (angleUnit(units) === "radian") return 180 / Math.PI;
  return countsWestOrSouth(units) ? -1 : 1;
}

/**
 * Returns the variables that an attribute such as `coordinates` or `bounds` refers to. Each name is looked up in the
 * variable's own group and then in the groups around it. A name that the file lacks, as a subset may, is skipped.
 */
export function referencedVariables(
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

/**
 * Finds a one-dimensional coordinate along a dimension that passes a test. The variable that is named after the
 * dimension is tried first, then the variables in the `coordinates` attribute, and then all others.
 */
export function coordinateAlong(
  header: Header,
  variable: ArrayVariable,
  dimension: string,
  test: (other: ArrayVariable) => boolean,
): ArrayVariable | undefined {
  const candidates = [
    header.variables.get(dimension) ?? [],
    referencedVariables(header, variable, "coordinates"),
    [...header.variables.values()],
  ].flat();
  return candidates.find(
    (other) =>
      other.type !== "text" && other.dimensions.length === 1 && other.dimensions[0] === dimension && test(other),
  );
}

/**
 * Finds a variable's time and level axes. `horizontal` holds the indices of the dimensions that its cells lie along.
 */
export function axesOf(header: Header, variable: ArrayVariable, horizontal: number[]): Axes {
  const axes: Axes = { unknown: [] };
  const listedCoordinates = referencedVariables(header, variable, "coordinates");
  const textTimes = header.variables.get("Times");
  // A forecast has both the time of its run and the time that it is valid for, and the second is wanted.
  const isValidTime = ({ attributes }: ArrayVariable): boolean =>
    textOf(attributes, "standard_name") !== "forecast_reference_time";
  const hasUnfilledRole = (other: ArrayVariable): boolean =>
    (["time", "level"] as const).some((role) => !axes[role] && roleOf(other) === role);
  // Dimensions of length 1 come last, so that they cannot take the role of time or level from a longer dimension.
  const positions = [...variable.dimensions.keys()].sort(
    (a, b) => Number(variable.shape[a] === 1) - Number(variable.shape[b] === 1),
  );
  for (const position of positions.filter((position) => !horizontal.includes(position))) {
    const dimension = variable.dimensions[position];
    const coordinate =
      coordinateAlong(header, variable, dimension, (other) => hasUnfilledRole(other) && isValidTime(other)) ??
      coordinateAlong(header, variable, dimension, hasUnfilledRole);
    const level = { position, dimension, count: variable.shape[position] };
    const dimensionVariable = header.variables.get(dimension);
    // The vertical dimensions of FVCOM, ROMS, SCHISM and WRF are known by name, even without a coordinate.
    if (!axes.level && /^(siglay|siglev|s_rho|s_w|nSCHISM_vgrid_layers|bottom_top(_stag)?)$/.test(dimension))
      axes.level = {
        ...level,
        coordinate:
          dimensionVariable?.dimensions[0] === dimension && dimensionVariable.type !== "text"
            ? dimensionVariable
            : undefined,
      };
    else if (coordinate) axes[roleOf(coordinate) as "time" | "level"] = { ...level, coordinate };
    // WRF may give its times only as text.
    else if (!axes.time && textTimes?.type === "text" && textTimes.dimensions[0] === dimension)
      axes.time = { position, coordinate: textTimes };
    else if (variable.shape[position] !== 1) axes.unknown.push(dimension);
  }
  // A variable without a time or level dimension may still have a scalar coordinate for it.
  for (const role of ["time", "level"] as const) {
    const scalar = listedCoordinates.find(
      (other) => other.shape.every((size) => size === 1) && roleOf(other) === role && isValidTime(other),
    );
    if (scalar) axes[role] ??= Object.assign({ coordinate: scalar, position: -1 }, { dimension: "", count: 1 });
  }
  return axes;
}

/** Fails if the variable has a dimension that is not understood. */
export function rejectUnknownDimensions({ unknown }: Axes): void {
  if (unknown.length === 0) return;
  throw badInput(
    `its dimension ${shortList(unknown)} is not longitude, latitude, time or depth. Cut one index out of it, or give its coordinate CF units`,
  );
}

/**
 * Returns the variables that hold data, leaving out coordinates, bounds and grid mappings. A one-dimensional variable
 * counts only if `isPlaced` finds where its values lie, as on a mesh.
 */
export function dataVariables(header: Header, isPlaced: (variable: ArrayVariable) => boolean): ArrayVariable[] {
  const all = [...header.variables.values()];
  const references = ["bounds", "climatology", "edges", "coordinates", "grid_mapping"];
  const auxiliary = new Set(
    all.flatMap((variable) => references.flatMap((attribute) => referencedVariables(header, variable, attribute))),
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
