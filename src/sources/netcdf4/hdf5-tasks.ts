// Runs in a worker thread, since h5wasm reads from disk synchronously.
import h5wasm, { type Dataset, type File, type Group, type Metadata } from "h5wasm/node";
import type { ArrayVariable, Attribute, Attributes, DataType, Slice, Values } from "../array-source.ts";
import { BLOCK_BYTES, type Hdf5Header, type Hdf5Outcome, type Hdf5Task, type Hdf5Variable } from "./hdf5-messages.ts";

const module = await h5wasm.ready;
module.activate_throwing_error_handler();

interface Stream {
  position: number;
}
type Read = (stream: Stream, buffer: Uint8Array, offset: number, length: number, position?: number) => number;
const fileSystem = module.FS as unknown as { read: Read; ErrnoError: new (code: number) => Error };

// A remote file is a sparse copy on disk. A read of what it lacks fails, and the caller fetches that and asks again.
let present: Set<number> | undefined;
let lacking: number[] = [];
const readFromDisk = fileSystem.read.bind(fileSystem);
const INPUT_OUTPUT_ERROR = 29;
fileSystem.read = (stream, buffer, offset, length, position) => {
  const start = position ?? stream.position;
  for (let block = Math.floor(start / BLOCK_BYTES); present && block * BLOCK_BYTES < start + length; block++) {
    if (!present.has(block)) lacking.push(block);
  }
  if (lacking.length > 0) throw new fileSystem.ErrnoError(INPUT_OUTPUT_ERROR);
  return readFromDisk(stream, buffer, offset, length, position);
};

const [INTEGER, FLOAT, STRING, ENUM] = [0, 1, 3, 8];
const INTERNAL = /^(CLASS|NAME|DIMENSION_LIST|REFERENCE_LIST|_Netcdf4\w+|_NCProperties|_nc3_strict)$/;

function typeOf({ type, size, signed, vlen }: Metadata): DataType | undefined {
  if ((type === INTEGER || type === ENUM) && [1, 2, 4, 8].includes(size))
    return `${signed ? "" : "u"}int${8 * size}` as DataType;
  if (type === FLOAT && size >= 4) return `float${8 * size}` as DataType;
  return type === STRING && !vlen && size === 1 ? "text" : undefined;
}

// Enough for the times that models write as text.
const STRING_LENGTH = 64;

const holdsStrings = ({ type, size, vlen, shape }: Metadata): boolean =>
  type === STRING && (vlen || size > 1) && shape?.length === 1;

function attributesOf(owner: Group | Dataset): Attributes {
  const entries = Object.entries(owner.attrs).flatMap(([name, attribute]): [string, Attribute][] => {
    const { metadata } = attribute;
    const type = metadata.type === STRING ? "text" : typeOf(metadata);
    if (!type || INTERNAL.test(name) || !metadata.shape) return [];
    const value = attribute.value as string | number | ArrayLike<string | number>;
    const items = typeof value === "object" ? Array.from(value) : [value];
    return [[name, { type, value: type === "text" ? items.join("\n").replaceAll("\0", "") : items.map(Number) }]];
  });
  return Object.fromEntries(entries);
}

/** An enumeration's members, as CF's flags. */
function flagsOf({ enum_type: enumeration }: Metadata): Attributes {
  if (!enumeration) return {};
  const meanings = Object.keys(enumeration.members).map((name) => name.replace(/\s+/g, "_"));
  return {
    flag_values: { type: "int32", value: Object.values(enumeration.members) },
    flag_meanings: { type: "text", value: meanings.join(" ") },
  };
}

const dotted = (path: string): string =>
  path.replace(/^\/+/, "").replaceAll("_nc4_non_coord_", "").replaceAll("/", ".");

/** Links may run in circles, and those to other files are not followed. */
function datasetsIn(group: Group, depth = 0): Dataset[] {
  return group
    .keys()
    .map((name) => group.get(name))
    .flatMap((entry) =>
      entry instanceof h5wasm.Dataset
        ? [entry]
        : entry instanceof h5wasm.Group && depth < 8
          ? datasetsIn(entry, depth + 1)
          : [],
    );
}

function describe(file: File): Hdf5Header {
  const datasets = datasetsIn(file).map((dataset) => ({ dataset, attrs: dataset.attrs, metadata: dataset.metadata }));
  const byId = new Map(
    datasets.flatMap(({ dataset, attrs }) =>
      attrs._Netcdf4Dimid && attrs.CLASS ? [[Number(attrs._Netcdf4Dimid.value), dotted(dataset.path)]] : [],
    ),
  );
  const variables = datasets.flatMap(({ dataset, attrs, metadata }): Hdf5Variable[] => {
    const { shape, chunks, littleEndian, virtual_sources: isVirtual } = metadata;
    const isStrings = holdsStrings(metadata);
    const type = isStrings ? "text" : typeOf(metadata);
    if (!type || !shape || isVirtual || String(attrs.NAME?.value).startsWith("This is a netCDF dimension but not"))
      return [];
    const name = dotted(dataset.path);
    const ids =
      attrs._Netcdf4Coordinates &&
      Array.from(
        [attrs._Netcdf4Coordinates.value as number | Int32Array].flatMap((value) =>
          typeof value === "number" ? [value] : [...value],
        ),
      );
    const dimensions = shape.map((size, axis) => {
      const [scale] = attrs.DIMENSION_LIST ? dataset.get_attached_scales(axis) : [];
      return scale
        ? dotted(scale)
        : attrs.CLASS && axis === 0
          ? name
          : (byId.get(ids?.[axis]) ?? `dimension_of_${size}`);
    });
    const reference = Buffer.from(dataset.create_reference().ref_data);
    const variable: ArrayVariable = {
      name,
      type,
      shape: isStrings ? [...shape, STRING_LENGTH] : shape,
      dimensions: isStrings ? [...dimensions, "string_length"] : dimensions,
      attributes: { ...flagsOf(metadata), ...attributesOf(dataset) },
      chunks: chunks ?? undefined,
    };
    return [
      {
        ...variable,
        path: dataset.path,
        address: Number(reference.readBigUInt64LE()),
        littleEndian,
        isStrings,
        filters: dataset.filters.map(({ id }) => id),
      },
    ];
  });
  return { attributes: attributesOf(file), variables, isNetcdf: datasets.some(({ attrs }) => attrs.DIMENSION_LIST) };
}

const rangeOf = ({ start, count, stride }: Slice): [number, number, number] => [
  start,
  start + (count - 1) * stride + 1,
  stride,
];

function readStrings(dataset: Dataset, [items, letters]: Slice[]): Values {
  const strings = dataset.slice([rangeOf(items)]) as string[];
  return Uint8Array.from({ length: strings.length * letters.count }, (_, i) =>
    strings[Math.floor(i / letters.count)].charCodeAt(letters.start + (i % letters.count) * letters.stride),
  );
}

function readSlab(file: File, path: string, slices: Slice[]): Values {
  const dataset = file.get(path) as Dataset;
  if (holdsStrings(dataset.metadata)) return readStrings(dataset, slices);
  const stored = slices.length === 0 ? [dataset.value] : dataset.slice(slices.map(rangeOf));
  if (dataset.metadata.type === STRING) return Uint8Array.from(stored as string[], (letter) => letter.charCodeAt(0));
  const isWide = Array.isArray(stored) || stored instanceof BigInt64Array || stored instanceof BigUint64Array;
  return isWide ? Float64Array.from(stored as Iterable<bigint>, Number) : (stored as Values);
}

export default function run({ file: path, blocks, slab }: Hdf5Task): Hdf5Outcome {
  [present, lacking] = [blocks, []];
  let file: File | undefined;
  try {
    file = new h5wasm.File(path, "r");
    const outcome = slab ? { values: readSlab(file, slab.path, slab.slices) } : { header: describe(file) };
    return lacking.length > 0 ? { lacking } : outcome;
  } catch (error) {
    // HDF5 lists its call stack, with the cause last.
    const causes = [...String(error instanceof Error ? error.message : error).matchAll(/\(\): (.+)/g)];
    return lacking.length > 0
      ? { lacking }
      : { fault: (causes.at(-1)?.[1] ?? "it is not readable HDF5").replaceAll(path, "") };
  } finally {
    file?.close();
  }
}
