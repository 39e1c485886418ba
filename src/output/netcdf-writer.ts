import { product } from "../arrays.ts";
import { enforceLimit } from "../limits.ts";

export type NetcdfAttributes = Record<string, string | number | undefined>;

export interface NetcdfVariable {
  name: string;
  dimensions: string[];
  attributes?: NetcdfAttributes;
  /** Doubles, with NaN for none; or one text for each index of all but the last dimension. */
  values: ArrayLike<number> | string[];
}

const [CHAR, DOUBLE, DIMENSIONS, VARIABLES, ATTRIBUTES] = [2, 6, 10, 11, 12];
const BLOCK_VALUES = 16_384;

const padding = (length: number): Buffer => Buffer.alloc(-length & 3);

function words(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUInt32BE(number, 4 * i);
  return bytes;
}

const doubles = (numbers: ArrayLike<number>): Buffer => Buffer.from(Float64Array.from(numbers).buffer).swap64();

const counted = (text: string): Buffer[] => [
  words(Buffer.byteLength(text)),
  Buffer.from(text),
  padding(Buffer.byteLength(text)),
];

const list = (tag: number, items: Buffer[][]): Buffer[] => [
  words(items.length > 0 ? tag : 0, items.length),
  ...items.flat(),
];

const attributeList = (attributes: NetcdfAttributes = {}): Buffer[] =>
  list(
    ATTRIBUTES,
    Object.entries(attributes).flatMap(([name, value]) => {
      if (value === undefined) return [];
      return [
        [
          ...counted(name),
          ...(typeof value === "string" ? [words(CHAR), ...counted(value)] : [words(DOUBLE, 1), doubles([value])]),
        ],
      ];
    }),
  );

const isText = (values: NetcdfVariable["values"]): values is string[] => typeof values[0] === "string";

/** A name that every NetCDF tool takes, and that is not among those taken. */
export function netcdfName(wanted: string, taken: Set<string>): string {
  const plain = wanted.replace(/[^\w]/g, "_").replace(/^(?=[\d_])/, "v");
  let name = plain;
  for (let n = 2; taken.has(name); n++) name = `${plain}_${n}`;
  taken.add(name);
  return name;
}

/** A classic file with 64-bit offsets, which every NetCDF library reads. */
export function* netcdfChunks(
  sizes: Record<string, number>,
  variables: NetcdfVariable[],
  attributes: NetcdfAttributes,
): Generator<Uint8Array> {
  const bytesOf = ({ dimensions, values }: NetcdfVariable): number =>
    product(dimensions.map((name) => sizes[name])) * (isText(values) ? 1 : 8);
  for (const variable of variables)
    enforceLimit("subsetValues", bytesOf(variable) / 8, `The size of ${variable.name}`, "Ask for less at once.");
  const header = (start: number): Buffer => {
    let offset = start;
    const described = variables.map((variable) => {
      const { name, dimensions, values } = variable;
      const size = bytesOf(variable) + padding(bytesOf(variable)).length;
      offset += size;
      const ids = dimensions.map((dimension) => Object.keys(sizes).indexOf(dimension));
      const place = [Math.floor((offset - size) / 2 ** 32), (offset - size) % 2 ** 32];
      return [
        ...counted(name),
        words(ids.length, ...ids),
        ...attributeList(variable.attributes),
        words(isText(values) ? CHAR : DOUBLE, size, ...place),
      ];
    });
    const dimensions = Object.entries(sizes).map(([name, size]) => [...counted(name), words(size)]);
    return Buffer.concat([
      Buffer.from("CDF\x02"),
      words(0),
      ...list(DIMENSIONS, dimensions),
      ...attributeList(attributes),
      ...list(VARIABLES, described),
    ]);
  };
  yield header(header(0).length);
  for (const variable of variables) {
    const { values } = variable;
    if (isText(values)) {
      const bytes = Buffer.alloc(bytesOf(variable) + padding(bytesOf(variable)).length);
      for (const [i, text] of values.entries()) bytes.write(text, (i * bytesOf(variable)) / values.length);
      yield bytes;
      continue;
    }
    for (let first = 0; first < values.length; first += BLOCK_VALUES)
      yield doubles(
        Float64Array.from({ length: Math.min(BLOCK_VALUES, values.length - first) }, (_, i) => values[first + i]),
      );
  }
}
