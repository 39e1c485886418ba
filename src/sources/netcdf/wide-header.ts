import type { Attribute, Attributes, DataType } from "../array-source.ts";
import { sizeOf, valuesFrom } from "../byte-order.ts";
import { decodeName } from "../text.ts";
import type { StoredHeader } from "./stored-header.ts";

/** NetCDF's types, in the order of their codes, which start at 1. */
const TYPES: DataType[] = [
  "int8",
  "text",
  "int16",
  "int32",
  "float32",
  "float64",
  "uint8",
  "uint16",
  "uint32",
  "int64",
  "uint64",
];
const TAGS = { dimensions: 10, variables: 11, attributes: 12 };

/**
 * Parses a header with 64-bit offsets (CDF-2), or with 64-bit counts as well (CDF-5). Throws a RangeError if `bytes`
 * ends before the header does.
 */
export function parseWideHeader(bytes: Buffer): StoredHeader {
  const isCdf5 = bytes[3] === 5;
  let position = 4;
  const readPadded = (length: number): Buffer => {
    const start = position;
    position += Math.ceil(length / 4) * 4;
    if (position > bytes.length) throw new RangeError("the header goes on");
    return bytes.subarray(start, start + length);
  };
  const readUint32 = (): number => readPadded(4).readUInt32BE();
  const readUint64 = (): number => Number(readPadded(8).readBigUInt64BE());
  const readCount = isCdf5 ? readUint64 : readUint32;
  const readName = (): string => decodeName(readPadded(readCount()));
  const readType = (): DataType => {
    const code = readUint32();
    if (!TYPES[code - 1]) throw new Error(`unknown type ${code}`);
    return TYPES[code - 1];
  };
  const repeat = <Item>(length: number, readItem: () => Item): Item[] => {
    const items: Item[] = [];
    while (items.length < length) items.push(readItem());
    return items;
  };
  const readList = <Item>(kind: keyof typeof TAGS, readItem: () => Item): Item[] => {
    const tag = readUint32();
    const length = readCount();
    if (tag !== TAGS[kind] && (tag !== 0 || length !== 0)) throw new Error(`wrong tag for the list of ${kind}`);
    return repeat(length, readItem);
  };
  const readAttribute = (): Attribute => {
    const type = readType();
    const stored = readPadded(readCount() * sizeOf(type));
    return { type, value: type === "text" ? decodeName(stored) : [...valuesFrom(new Uint8Array(stored), type, "BE")] };
  };
  const readAttributes = (): Attributes =>
    Object.fromEntries(readList("attributes", () => [readName(), readAttribute()]));

  // The fields below are read in the order in which the file stores them.
  const records = readCount();
  return {
    records: records >= (isCdf5 ? 2 ** 64 : 2 ** 32 - 1) ? undefined : records,
    dimensions: readList("dimensions", () => ({ name: readName(), size: readCount() })),
    attributes: readAttributes(),
    variables: readList("variables", () => {
      const variable = {
        name: readName(),
        dimensionIds: repeat(readCount(), readCount),
        attributes: readAttributes(),
        type: readType(),
      };
      // The stated size is skipped. It overflows for large variables, so the size is computed from the shape.
      readCount();
      return { ...variable, offset: readUint64() };
    }),
  };
}
