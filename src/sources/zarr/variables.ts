import type { ArrayVariable, Attribute, Attributes, DataType } from "../array-source.ts";
import type { Json, ZarrNode } from "./metadata.ts";

export interface ZarrVariable extends ArrayVariable {
  path: string;
  /** Its metadata, as zarrita is given them. */
  metadata: Json;
}

const KINDS: Record<string, string> = { i: "int", u: "uint", f: "float", M: "int", b: "uint" };
const TIME_UNITS: Record<string, string> = {
  ns: "nanoseconds",
  us: "microseconds",
  ms: "milliseconds",
  s: "seconds",
  m: "minutes",
  h: "hours",
  D: "days",
};

function typeOf({ dtype, data_type: name }: Json): DataType | undefined {
  const [, kind, size] = /^[<>|]([iufMb])([1248])/.exec(String(dtype)) ?? [];
  const type = kind ? `${KINDS[kind]}${8 * Number(size)}` : name === "bool" ? "uint8" : String(name);
  return /^(u?int(8|16|32|64)|float(32|64))$/.test(type) ? (type as DataType) : undefined;
}

const asNumber = (value: unknown): number | undefined =>
  typeof value === "number" || /^(NaN|-?Infinity|-?\d+\.0)$/.test(String(value)) ? Number(value) : undefined;

/** Zarr 3 may give a float's fill as its bits. */
function fillOf({ fill_value: fill }: Json): unknown {
  if (typeof fill !== "string" || !/^0x([\da-f]{8}){1,2}$/i.test(fill)) return fill;
  const bits = Buffer.from(fill.slice(2), "hex");
  const value = bits.length === 4 ? bits.readFloatBE() : bits.readDoubleBE();
  return Number.isFinite(value) ? value : String(value);
}

/** JSON has no types: numbers written without a point are taken to be in the array's own. */
export function attributesOf(json: Json, own: DataType = "float64"): Attributes {
  const entries = Object.entries(json).map(([name, value]): [string, Attribute] => {
    const numbers = [value].flat().map(asNumber);
    if (numbers.includes(undefined))
      return [
        name,
        {
          type: "text",
          value: [value]
            .flat()
            .map((item) => (typeof item === "object" ? JSON.stringify(item) : item))
            .join(" ")
            .replaceAll("\0", ""),
        },
      ];
    return [name, { type: [value].flat().every(Number.isInteger) ? own : "float64", value: numbers as number[] }];
  });
  return Object.fromEntries(entries);
}

/** As xarray reads it. In Zarr 2 the array's fill is the mark for missing; in Zarr 3 an attribute is, and a fill of 0 is only the default. */
function fillsOf({ array = {}, attributes }: ZarrNode, rank: number): number[] {
  const stated = attributes._FillValue;
  const encoded =
    typeof stated === "string" && /^[\w+/]{11}=$/.test(stated)
      ? Buffer.from(stated, "base64").readDoubleLE()
      : asNumber(stated);
  const fill = asNumber(fillOf(array));
  const isDefault = fill === 0 && (array.zarr_format === 3 || rank < 2);
  return [encoded, isDefault ? undefined : fill, Number.NaN].filter((value) => value !== undefined);
}

/** A dimension belongs to the nearest group, from the array's own upward, that has a coordinate of its name. */
function dimensionIn(path: string, name: string, paths: Set<string>): string {
  const groups = path.split("/").map((_, i, parts) => parts.slice(0, parts.length - 1 - i));
  return (groups.map((group) => [...group, name]).find((parts) => paths.has(parts.join("/"))) ?? [name]).join(".");
}

/** Undefined for a group, and for an array of anything but numbers. */
function variableOf(node: ZarrNode, paths: Set<string>): ZarrVariable | undefined {
  const { path, array, attributes: json } = node;
  const shape = (array?.shape ?? []) as number[];
  // A grid mapping is often an empty string, and matters only for its attributes.
  const type = array && (typeOf(array) ?? (shape.length === 0 ? "text" : undefined));
  if (!array || !type) return undefined;
  const names = (array.dimension_names ?? json._ARRAY_DIMENSIONS ?? []) as (string | null)[];
  const attributes = {
    ...attributesOf(json, type),
    _FillValue: { type, value: fillsOf(node, shape.length) },
  } as Attributes;
  const [, unit] = /M8\[(\w+)\]/.exec(String(array.dtype)) ?? [];
  if (unit) attributes.units = { type: "text", value: `${TIME_UNITS[unit]} since 1970-01-01` };
  const grid = array.chunk_grid as { configuration: { chunk_shape: number[] } } | undefined;
  const [sharding] = (array.codecs ?? []) as { configuration?: { chunk_shape?: number[] } }[];
  return {
    name: path.replaceAll("/", "."),
    path,
    type,
    shape,
    attributes,
    dimensions: shape.map((size, axis) =>
      names[axis] ? dimensionIn(path, names[axis], paths) : `dimension_of_${size}`,
    ),
    chunks: sharding?.configuration?.chunk_shape ?? grid?.configuration.chunk_shape ?? (array.chunks as number[]),
    metadata: {
      ...array,
      attributes: {},
      fill_value: fillOf(array),
      dtype: unit ? String(array.dtype).replace(/M8.*/, "i8") : array.dtype,
    },
  };
}

/** GDAL puts the coordinate system on the array itself. It is shown as a grid mapping. */
function withMapping(variable: ZarrVariable, { attributes }: ZarrNode): ZarrVariable[] {
  const { wkt, url } = (attributes._CRS ?? {}) as { wkt?: string; url?: string };
  const value = wkt ?? url;
  if (!value || attributes.grid_mapping) return [variable];
  const name = `${variable.name}_crs`;
  return [
    { ...variable, attributes: { ...variable.attributes, grid_mapping: { type: "text", value: name } } },
    { ...variable, name, type: "text", shape: [], dimensions: [], attributes: { crs_wkt: { type: "text", value } } },
  ];
}

export function variablesOf(nodes: ZarrNode[]): Map<string, ZarrVariable> {
  const paths = new Set(nodes.filter(({ array }) => array).map(({ path }) => path));
  const variables = nodes.flatMap((node) => {
    const variable = variableOf(node, paths);
    return variable ? withMapping(variable, node) : [];
  });
  return new Map(variables.map((variable) => [variable.name, variable]));
}
