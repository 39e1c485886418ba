/** The longest that a double prints. */
export const NUMBER_BYTES = 32;

// These are the ASCII codes of "0" and "-".
const ZERO = 48;
const MINUS = 45;
const LEAST_POWER = -6;
/** This many significant digits are enough to tell any two doubles apart. */
const DIGITS = 17;
// This table holds the powers of ten from 10⁻⁶ to 10²². The powers from 1 upwards are exact as doubles.
const POWERS = Float64Array.from({ length: 29 }, (_, i) => Number(`1e${i + LEAST_POWER}`));
// This table holds half the gap between neighbouring doubles, indexed by their exponent bits.
const HALF_GAPS = Float64Array.from({ length: 2048 }, (_, exponent) => 2 ** (exponent - 1076));
// Multiplying by this number splits a double into two halves whose products are exact (Veltkamp's method).
const SPLITTER = 2 ** 27 + 1;
// A number that comes this close to a tie between two decimals is printed by `String` instead. The margin is far above
// the rounding errors in `findDigits`.
const TIE_MARGIN = 1e-6;

const bits = new DataView(new ArrayBuffer(8));
const digits = new Uint8Array(DIGITS);

/**
 * Puts the 17 leading digits of the shortest decimal that reads back as `x` into `digits`, and returns the first one's
 * power of ten. Returns NaN if the digits cannot be found for certain.
 */
function findDigits(x: number): number {
  bits.setFloat64(0, x);
  const high = bits.getUint32(0);
  // Below a power of two the gap is only half as wide.
  if ((high & 0xfffff) === 0 && bits.getUint32(4) === 0) return Number.NaN;
  let power = (((high >>> 20) - 1023) * 1233) >> 12;
  if (x >= POWERS[power + 1 - LEAST_POWER]) power++;
  // x × scale has 17 digits before the point. Dekker's product gives it exactly, as product + error.
  const scale = POWERS[DIGITS - 1 - power - LEAST_POWER];
  const product = x * scale;
  const xHigh = x * SPLITTER - (x * SPLITTER - x);
  const scaleHigh = scale * SPLITTER - (scale * SPLITTER - scale);
  const xLow = x - xHigh;
  const scaleLow = scale - scaleHigh;
  const error = xHigh * scaleHigh - product + xHigh * scaleLow + xLow * scaleHigh + xLow * scaleLow;
  const upper = Math.floor(product / 1e8);
  const exact = product - upper * 1e8 + error;
  // Whatever lies within this reach reads back as x. It is from 0.55 to 11.2, so it holds one hundred at most.
  const reach = HALF_GAPS[high >>> 20] * scale;
  let lower = -1;
  for (let step = 100; step >= 1 && lower === -1; step /= 10) {
    const nearest = Math.floor(exact / step + 0.5) * step;
    const distance = Math.abs(nearest - exact);
    if (Math.abs(distance - reach) < TIE_MARGIN || step / 2 - distance < TIE_MARGIN) return Number.NaN;
    if (distance < reach) lower = nearest;
  }
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  if (lower === -1 || !(upper + carry >= 1e8 && upper + carry < 1e9)) return Number.NaN;
  let first = (upper + carry) | 0;
  let second = (lower - carry * 1e8) | 0;
  for (let i = 8; i > 0; i--) {
    const firstLeft = (first / 10) | 0;
    const secondLeft = (second / 10) | 0;
    digits[i] = first - 10 * firstLeft;
    digits[i + 8] = second - 10 * secondLeft;
    first = firstLeft;
    second = secondLeft;
  }
  digits[0] = first;
  return power;
}

function writeWhole(whole: number, bytes: Uint8Array, start: number): number {
  let end = start + 1;
  for (let bound = 10; bound <= whole; bound *= 10) end++;
  for (let at = end - 1, left = whole; at >= start; at--, left = (left / 10) | 0) bytes[at] = ZERO + (left % 10);
  return end;
}

/** Writes what String(number) gives, in a fraction of its time, with `point` as the decimal mark. Returns the end. */
export function writeNumber(number: number, bytes: Uint8Array, start: number, point: number): number {
  const size = Math.abs(number);
  let end = start;
  if (number < 0) bytes[end++] = MINUS;
  if (size < 1e9 && (size | 0) === size) return writeWhole(size | 0, bytes, end);
  const power = size >= 1e-6 && size < 1e15 ? findDigits(size) : Number.NaN;
  if (Number.isNaN(power)) {
    const text = String(size);
    for (let i = 0; i < text.length; i++) bytes[end++] = text[i] === "." ? point : text.charCodeAt(i);
    return end;
  }
  let last = DIGITS - 1;
  while (last > power && digits[last] === 0) last--;
  let next = 0;
  if (power < 0) bytes[end++] = ZERO;
  while (next <= power) bytes[end++] = ZERO + digits[next++];
  if (next <= last) bytes[end++] = point;
  for (let place = -1; place > power; place--) bytes[end++] = ZERO;
  while (next <= last) bytes[end++] = ZERO + digits[next++];
  return end;
}
