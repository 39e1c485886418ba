import { LRUCache } from "lru-cache";
import { getOrCreate, product } from "../../arrays.ts";
import { badInput, notFound } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { type ArraySource, DEFAULT_FILLS, numbersOf, type Slice, type Values } from "../array-source.ts";
import { allocate, sizeOf, valuesFrom } from "../byte-order.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";
import { type ChunkedArray, ChunkReader, rowMajorStrides } from "../chunked-read.ts";
import { readStrided } from "../strided-read.ts";
import { knowsFilters, undoFilters } from "./filters.ts";
import { askLibrary } from "./hdf5-library.ts";
import type { Hdf5Header, Hdf5Variable } from "./hdf5-messages.ts";
import { hasUsualAddresses, type Storage, storageOf } from "./storage.ts";

// Each question opens its files anew, and a header costs a trip to a worker.
const headers = new LRUCache<string, Promise<Hdf5Header>>({ max: 500 });

export async function headerOf(bytes: ByteSource, location: string): Promise<Hdf5Header> {
  const key = `${bytes.path ?? location} ${bytes.version}`;
  const known = headers.get(key);
  if (known) return known;
  const reading = askLibrary(bytes).then(({ header }) => header as Hdf5Header);
  // A remote read stops with its caller, so others share it only once it is done.
  if (!bytes.path) await reading;
  headers.set(key, reading);
  reading.catch(() => headers.delete(key));
  return reading;
}

/** Along an unlimited dimension, a variable may have been written less far than the others. The rest of it is fill. */
function withFullLengths(variables: Hdf5Variable[]): Hdf5Variable[] {
  const lengths = new Map<string, number>();
  for (const { dimensions, shape } of variables) {
    for (const [axis, name] of dimensions.entries()) lengths.set(name, Math.max(shape[axis], lengths.get(name) ?? 0));
  }
  return variables.map((variable) =>
    variable.chunks ? { ...variable, shape: variable.dimensions.map((name) => lengths.get(name) as number) } : variable,
  );
}

/** NetCDF-4 and other HDF5. h5wasm reads the header; values are read at their offsets, and by h5wasm only where they are stored in a rare way. */
export async function openNetcdf4(bytes: ByteSource, location: string): Promise<ArraySource> {
  const header = await headerOf(bytes, location);
  const variables = new Map(withFullLengths(header.variables).map((variable) => [variable.name, variable]));
  const isDirect = hasUsualAddresses(await readBytes(bytes, 0, 16));
  const storages = new Map<string, Promise<Storage | undefined>>();
  const chunkReader = new ChunkReader(bytes.costs.readsAtOnce);

  const chunked = (
    { chunks: chunkShape = [], type, filters, littleEndian, attributes }: Hdf5Variable,
    storage: Exclude<Storage, { address: number }>,
    signal?: AbortSignal,
  ): ChunkedArray => {
    const size = product(chunkShape) * sizeOf(type);
    enforceLimit(
      "chunkBytes",
      size,
      `the size of its chunks, ${size} bytes,`,
      "Rewrite it in smaller ones with nccopy -c.",
    );
    const order = littleEndian ? "LE" : "BE";
    const [stated] =
      storage.fill?.length === sizeOf(type) ? valuesFrom(Uint8Array.from(storage.fill), type, order) : [];
    const [fill = stated ?? (header.isNetcdf ? (DEFAULT_FILLS[type] ?? 0) : 0)] = numbersOf(attributes, "_FillValue");
    return {
      chunkShape,
      allocate: (length) => allocate(type, length),
      async load(position) {
        const chunk = await storage.chunkAt(position.map((place, axis) => place * chunkShape[axis]));
        if (!chunk) return fill;
        const raw = await undoFilters(
          await readBytes(bytes, chunk.address, chunk.size, signal),
          filters,
          chunk.skippedFilters,
          sizeOf(type),
          size,
        );
        return { values: valuesFrom(raw, type, order), strides: rowMajorStrides(chunkShape) };
      },
    };
  };

  async function read(name: string, slices: Slice[], signal?: AbortSignal): Promise<Values> {
    const variable = variables.get(name);
    if (!variable) throw notFound("variable", name, variables.keys());
    const { type, shape, filters, path, address, littleEndian, isStrings } = variable;
    const storage =
      isDirect && !isStrings ? await getOrCreate(storages, name, () => storageOf(bytes, address)) : undefined;
    if (storage && "address" in storage) {
      const array = {
        offset: storage.address,
        itemSize: sizeOf(type),
        strides: rowMajorStrides(shape).map((stride) => stride * sizeOf(type)),
      };
      return valuesFrom(await readStrided(bytes, array, slices, signal), type, littleEndian ? "LE" : "BE");
    }
    if (storage && knowsFilters(filters)) return chunkReader.read(name, chunked(variable, storage, signal), slices);
    const { values } = await askLibrary(bytes, { path, slices });
    if (values?.length === product(slices.map(({ count }) => count))) return values;
    throw badInput(`${name} is shorter than its dimensions. Rewrite the file with nccopy.`);
  }

  return {
    version: bytes.version,
    header: { attributes: header.attributes, variables },
    costs: bytes.costs,
    read,
    close: () => bytes.close(),
  };
}
