import { product } from "../../arrays.ts";
import { badInput, notFound } from "../../errors.ts";
import type { ArraySource, ArrayVariable } from "../array-source.ts";
import { sizeOf, valuesFrom } from "../byte-order.ts";
import type { ByteSource } from "../byte-source.ts";
import { readStrided } from "../strided-read.ts";
import { readHeader, type StoredHeader, type StoredVariable } from "./header.ts";

interface PlacedVariable extends ArrayVariable {
  offset: number;
  /** Bytes from one index to the next, for each dimension. */
  strides: number[];
}

function place({ records, dimensions, variables }: StoredHeader, fileSize: number): PlacedVariable[] {
  if (variables.some(({ type, dimensionIds }) => !type || dimensionIds.some((id) => !dimensions[id]))) {
    throw badInput("its NetCDF header is damaged (an unknown type or dimension). Download it again.");
  }
  const sizesOf = ({ dimensionIds }: StoredVariable): number[] => dimensionIds.map((id) => dimensions[id].size);
  const inRecords = variables.filter((variable) => sizesOf(variable)[0] === 0);
  const slices = inRecords.map((variable) => product(sizesOf(variable).slice(1)) * sizeOf(variable.type));
  // Each variable's part of a record is padded to four bytes, unless it is the only one.
  const recordSize = slices.length === 1 ? slices[0] : slices.reduce((sum, size) => sum + Math.ceil(size / 4) * 4, 0);
  const recordCount = records ?? Math.max(0, Math.floor((fileSize - inRecords[0]?.offset) / recordSize) || 0);

  return variables.map((variable) => {
    const { name, type, attributes, offset, dimensionIds } = variable;
    const shape = sizesOf(variable);
    const strides = shape.map((_, axis) => product(shape.slice(axis + 1)) * sizeOf(type));
    if (shape[0] === 0) [shape[0], strides[0]] = [recordCount, recordSize];
    return {
      name,
      type,
      attributes,
      offset,
      shape,
      strides,
      dimensions: dimensionIds.map((id) => dimensions[id].name),
    };
  });
}

const endOf = ({ offset, shape, strides, type }: PlacedVariable): number =>
  shape.includes(0) ? 0 : shape.reduce((end, size, axis) => end + (size - 1) * strides[axis], offset + sizeOf(type));

/** NetCDF classic: CDF-1, 2 and 5. */
export async function openNetcdf(bytes: ByteSource, signal?: AbortSignal): Promise<ArraySource> {
  const stored = await readHeader(bytes, signal);
  const placed = place(stored, bytes.size);
  const needed = placed.reduce((end, variable) => Math.max(end, endOf(variable)), 0);
  if (needed > bytes.size) {
    throw badInput(
      `it is cut short: its header describes ${needed} bytes, and it has ${bytes.size}. Download it again.`,
    );
  }
  const variables = new Map(placed.map((variable) => [variable.name, variable]));
  return {
    version: bytes.version,
    header: { attributes: stored.attributes, variables },
    costs: bytes.costs,
    async read(name, slices, readSignal) {
      const variable = variables.get(name);
      if (!variable) throw notFound("variable", name, variables.keys());
      const layout = { ...variable, itemSize: sizeOf(variable.type) };
      return valuesFrom(await readStrided(bytes, layout, slices, readSignal), variable.type, "BE");
    },
    close: () => bytes.close(),
  };
}
