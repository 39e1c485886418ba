import type { Attribute, Attributes, DataType } from "../array-source.ts";
import { sizeOf, valuesFrom } from "../byte-order.ts";
import { decodeName } from "../text.ts";
import type { StoredHeader } from "./header.ts";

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

/** A header with 64-bit offsets (CDF-2) or 64-bit counts as well (CDF-5). Throws RangeError where the bytes run out. */
export function parseWideHeader(bytes: Buffer): StoredHeader {
  const isCdf5 = bytes[3] === 5;
  let position = 4;
  const take = (length: number): Buffer => {
    const start = position;
    position += Math.ceil(length / 4) * 4;
    if (position > bytes.length) throw new RangeError("the header goes on");
    return bytes.subarray(start, start + length);
  };
  const word = (): number => take(4).readUInt32BE();
  const long = (): number => Number(take(8).readBigUInt64BE());
  const count = isCdf5 ? long : word;
  const name = (): string => decodeName(take(count()));
  const type = (): DataType => {
    const code = word();
    if (!TYPES[code - 1]) throw new Error(`unknown type ${code}`);
    return TYPES[code - 1];
  };
  const repeat = <Item>(length: number, item: () => Item): Item[] => {
    const items: Item[] = [];
    while (items.length < length) items.push(item());
    return items;
  };
  const list = <Item>(kind: keyof typeof TAGS, item: () => Item): Item[] => {
    const [tag, length] = [word(), count()];
    if (tag !== TAGS[kind] && (tag !== 0 || length !== 0)) throw new Error(`wrong tag for the list of ${kind}`);
    return repeat(length, item);
  };
  const attribute = (): Attribute => {
    const kind = type();
    const stored = take(count() * sizeOf(kind));
    return {
      type: kind,
      value: kind === "text" ? decodeName(stored) : [...valuesFrom(new Uint8Array(stored), kind, "BE")],
    };
  };
  const attributes = (): Attributes => Object.fromEntries(list("attributes", () => [name(), attribute()]));

  const records = count();
  return {
    records: records >= (isCdf5 ? 2 ** 64 : 2 ** 32 - 1) ? undefined : records,
    dimensions: list("dimensions", () => ({ name: name(), size: count() })),
    attributes: attributes(),
    variables: list("variables", () => {
      const variable = { name: name(), dimensionIds: repeat(count(), count), attributes: attributes(), type: type() };
      count(); // The stated size overflows for large variables, so it is worked out from the shape instead.
      return { ...variable, offset: long() };
    }),
  };
}
