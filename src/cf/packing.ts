import { endianness } from "node:os";
import { BLOCK_BYTES, blockKernels, kernelsAround, OVERRUN } from "../kernels/kernels.ts";
import {
  type ArrayVariable,
  type Attributes,
  type DataType,
  DEFAULT_FILLS,
  numbersOf,
  textOf,
  type Values,
} from "../sources/array-source.ts";
import { valuesFrom } from "../sources/byte-order.ts";

/** How stored numbers become values. Fills and the valid range are in stored units. */
export interface Packing {
  /** Set where signed storage stands for unsigned numbers, or the reverse. */
  reinterpretAs?: DataType;
  fills: number[];
  least: number;
  greatest: number;
  scale: number;
  offset: number;
}

const isFloat = (type: string | undefined): boolean => type === "float32" || type === "float64";
const bitsOf = (type: DataType): number => Number(type.replace(/\D/g, ""));

function meantType({ type, attributes }: ArrayVariable): DataType {
  const unsigned = textOf(attributes, "_Unsigned")?.toLowerCase();
  if (isFloat(type) || bitsOf(type) === 64 || (unsigned !== "true" && unsigned !== "false")) return type;
  return `${unsigned === "true" ? "u" : ""}int${bitsOf(type)}` as DataType;
}

/** Beside a scaled quantity, such as sea ice's share, some stored numbers stand for land and the like. */
function flagsForNoValue(attributes: Attributes): number[] {
  const meanings = textOf(attributes, "flag_meanings")?.split(/\s+/) ?? [];
  const isNoValue = /land|coast|lake|pole|missing|no_?data|invalid|unused|fill/i;
  return numbersOf(attributes, "flag_values").filter((_, i) => isNoValue.test(meanings[i] ?? ""));
}

/** `undeclaredFills` may be given as stored or as unpacked. */
export function packingOf(variable: ArrayVariable, undeclaredFills: readonly number[] = []): Packing {
  const { attributes } = variable;
  const type = meantType(variable);
  const [scale = 1] = numbersOf(attributes, "scale_factor");
  const [offset = 0] = numbersOf(attributes, "add_offset");
  const pack = (value: number): number => (value - offset) / scale;

  // A number written in the storage's signedness means the one with the same bits.
  const asMeant = (value: number): number => {
    if (type === "float32") return Math.fround(value);
    if (type === variable.type || !Number.isInteger(value)) return value;
    const size = 2 ** bitsOf(type);
    if (type.startsWith("u")) return value < 0 && value >= -size / 2 ? value + size : value;
    return value >= size / 2 && value < size ? value - size : value;
  };

  const declared = numbersOf(attributes, "_FillValue");
  const fills = [
    ...(declared.length > 0 ? declared : [DEFAULT_FILLS[variable.type] ?? Number.NaN]),
    ...numbersOf(attributes, "missing_value"),
    ...numbersOf(attributes, "dry_Value"),
    ...(scale === 1 ? [] : flagsForNoValue(attributes)),
    ...undeclaredFills,
  ].map(asMeant);
  if (scale !== 1 || offset !== 0) {
    const packed = undeclaredFills.map(pack);
    if (isFloat(type)) fills.push(...packed.map(asMeant));
    else fills.push(...packed.filter((value) => Math.abs(value - Math.round(value)) < 0.05).map(Math.round));
  }
  // Float32 fills stay such when a file is converted to doubles.
  if (type === "float64") fills.push(...fills.map(Math.fround));

  let [least, greatest] = [-Number.MAX_VALUE, Number.MAX_VALUE];
  const limit = (name: string, index: number, isLower: boolean): void => {
    const value = numbersOf(attributes, name)[index];
    if (value === undefined || Number.isNaN(value)) return;
    const isUnpacked = !isFloat(type) && isFloat(attributes[name].type);
    const stored = isUnpacked ? pack(value) : asMeant(value);
    // Packing a float32 limit lands a hair to either side of the whole number that was meant.
    const slack = isUnpacked ? Math.min(0.4, 1e-7 * Math.abs(stored) + Math.abs((1.2e-7 * value) / scale)) : 0;
    if (isLower !== (isUnpacked && scale < 0)) least = Math.max(least, stored - slack);
    else greatest = Math.min(greatest, stored + slack);
  };
  // A fill near the type's end is often printed with too few digits, as -3.40282e38, and nothing real lies beyond it.
  for (const fill of fills.filter((fill) => Math.abs(fill) >= 1e30 && Number.isFinite(fill) && declared.length > 0)) {
    if (fill > 0) greatest = Math.min(greatest, fill * (1 - 1e-5));
    else least = Math.max(least, fill * (1 - 1e-5));
  }
  const hasRange = numbersOf(attributes, "valid_range").length === 2;
  limit(hasRange ? "valid_range" : "valid_min", 0, true);
  limit(hasRange ? "valid_range" : "valid_max", hasRange ? 1 : 0, false);

  return {
    reinterpretAs: type === variable.type ? undefined : type,
    fills: [...new Set(fills)].filter((fill) => fill >= least && fill <= greatest),
    least,
    greatest,
    scale,
    offset,
  };
}

function viewed(stored: Values, { reinterpretAs }: Packing): Values {
  // A source may have widened the numbers already, to mark some of them NaN.
  if (!reinterpretAs || stored instanceof Float64Array) return stored;
  return valuesFrom(new Uint8Array(stored.buffer, stored.byteOffset, stored.byteLength), reinterpretAs, endianness());
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The greatest float that is no greater than the limit, so that floats compare with it as they do with the limit. */
function floatUpTo(limit: number): number {
  float[0] = limit;
  // A float's bits count up with its size.
  if (float[0] > limit) floatBits[0] += limit > 0 ? -1 : 1;
  return float[0];
}

/** Most archives hold floats or shorts, which go straight to where the reducer wants them. Returns whether these could. */
function unpackInPlace(numbers: Values, packing: Packing, into: Float64Array): boolean {
  const [kernels, areShorts] = [kernelsAround(into), numbers instanceof Int16Array];
  const fills = packing.fills.filter((fill) => Math.fround(fill) === fill);
  if (!kernels || !(areShorts || numbers instanceof Float32Array) || fills.length > 2) return false;
  // They are put at the far end, which the doubles reach only after all before it has been read.
  const end = into.byteOffset + 8 * numbers.length;
  const from = end + OVERRUN - numbers.byteLength;
  new Uint8Array(kernels.buffer).set(new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength), from);
  const { least, greatest, scale, offset } = packing;
  const [fill = Number.NaN, otherFill = Number.NaN] = fills;
  kernels.unpackSingles(
    from,
    areShorts,
    into.byteOffset,
    end,
    -floatUpTo(-least),
    floatUpTo(greatest),
    fill,
    otherFill,
    scale,
    offset,
  );
  return true;
}

/** Masks on the stored number, then scales. What has no value becomes NaN. */
export function unpack(
  stored: Values,
  packing: Packing,
  into: Float64Array = new Float64Array(stored.length),
): Float64Array {
  const numbers = viewed(stored, packing);
  if (unpackInPlace(numbers, packing, into)) return into;
  const { fills, least, greatest, scale, offset } = packing;
  const kernels = blockKernels();
  const block = new Float64Array(kernels.buffer, 0, BLOCK_BYTES / 8);
  for (let at = 0; at < numbers.length; at += block.length) {
    const part = block.subarray(0, numbers.length - at);
    // The native copy widens every stored type, so that one kernel serves all.
    part.set(numbers.subarray(at, at + block.length));
    for (let rare = 2; rare < fills.length; rare += 2)
      kernels.unpack(part.byteLength, least, greatest, fills[rare], fills[rare + 1] ?? Number.NaN, 1, 0);
    kernels.unpack(part.byteLength, least, greatest, fills[0] ?? Number.NaN, fills[1] ?? Number.NaN, scale, offset);
    into.set(part, at);
  }
  return into;
}

/** The same for one of the stored numbers. */
export function unpackOne(stored: Values, packing: Packing): (index: number) => number {
  const [numbers, { fills, least, greatest, scale, offset }] = [viewed(stored, packing), packing];
  return (index) => {
    const x = numbers[index];
    return x >= least && x <= greatest && !fills.includes(x) ? x * scale + offset : Number.NaN;
  };
}
