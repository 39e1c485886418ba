import type { ArrayVariable, Attribute, Attributes, DataType } from "../array-source.ts";
import type { Json, ZarrNode } from "./metadata.ts";

export interface ZarrVariable extends ArrayVariable {
  path: string;
  /** Its metadata, as zarrita is given them. */
  metadata: Json;
}

const KINDS: Record<string, string> = { i: "int", u: "uint", f: "float", M: "int" };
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
  const [, kind, size] = /^[<>|]([iufM])([1248])/.exec(String(dtype)) ?? [];
  const type = kind ? `${KINDS[kind]}${8 * Number(size)}` : String(name);
  return /^(u?int(8|16|32|64)|float(32|64))$/.test(type) ? (type as DataType) : undefined;
}

const asNumber = (value: unknown): number | undefined =>
  typeof value === "number" || /^(NaN|-?Infinity)$/.test(String(value)) ? Number(value) : undefined;

/** JSON has no types: whole numbers are taken to be in the array's own. */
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
    return [name, { type: numbers.every(Number.isInteger) ? own : "float64", value: numbers as number[] }];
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
  const fill = asNumber(array.fill_value);
  const isDefault = fill === 0 && (array.zarr_format === 3 || rank < 2);
  return [encoded, isDefault ? undefined : fill, Number.NaN].filter((value) => value !== undefined);
}

/** Undefined for a group, and for an array of anything but numbers. */
export function variableOf(node: ZarrNode): ZarrVariable | undefined {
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
    dimensions: shape.map((size, axis) => names[axis] ?? `dimension_of_${size}`),
    chunks: sharding?.configuration?.chunk_shape ?? grid?.configuration.chunk_shape ?? (array.chunks as number[]),
    metadata: { ...array, attributes: {}, dtype: unit ? String(array.dtype).replace(/M8.*/, "i8") : array.dtype },
  };
}
