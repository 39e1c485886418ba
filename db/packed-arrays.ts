import type { Shape } from "../src/geometry/shape.ts";
import { valuesFrom } from "../src/sources/byte-order.ts";

/** Packs numbers as little-endian doubles. Unlike JSON, this form keeps NaN and is quick to read at any length. */
export function packDoubles(numbers: ArrayLike<number>): Buffer {
  const littleEndian = valuesFrom(new Uint8Array(Float64Array.from(numbers).buffer), "float64", "LE");
  return Buffer.from(littleEndian.buffer);
}

export const unpackDoubles = (bytes: Uint8Array): Float64Array =>
  valuesFrom(new Uint8Array(bytes), "float64", "LE") as Float64Array;

/**
 * Splits an object into a JSON `description` and the packed `numbers` of its Float64Arrays, which may be too long for
 * JSON. In the description, each array is replaced by {"doubles": [start, end]}, its range of indices in `numbers`.
 */
export function packArrays(value: object): { description: unknown; numbers: Buffer } {
  const parts: Buffer[] = [];
  let length = 0;
  const text = JSON.stringify(value, (_, item: unknown) => {
    if (!(item instanceof Float64Array)) return item;
    parts.push(packDoubles(item));
    length += item.length;
    return { doubles: [length - item.length, length] };
  });
  return { description: JSON.parse(text), numbers: Buffer.concat(parts) };
}

/** Rebuilds the object that packArrays split. */
export function unpackArrays<Value>({ description, numbers }: { description: unknown; numbers: Uint8Array }): Value {
  const doubles = unpackDoubles(numbers);
  return JSON.parse(JSON.stringify(description), (_, item) =>
    item?.doubles ? doubles.subarray(item.doubles[0], item.doubles[1]) : item,
  );
}

/**
 * Packs a shape as doubles. The list of polygons, each polygon's list of rings and each ring's list of points are
 * written as a length followed by the items. A point is a longitude and a latitude.
 */
export function packShape(shape: Shape): Buffer {
  const numbers = [shape.length];
  for (const polygon of shape) {
    numbers.push(polygon.length);
    for (const ring of polygon) {
      numbers.push(ring.length);
      for (const point of ring) numbers.push(point[0], point[1]);
    }
  }
  return packDoubles(numbers);
}

export function unpackShape(bytes: Uint8Array): Shape {
  const numbers = unpackDoubles(bytes);
  let position = 0;
  const readList = <Item>(readItem: () => Item): Item[] => {
    const items: Item[] = [];
    for (let count = numbers[position++]; count > 0; count--) items.push(readItem());
    return items;
  };
  const readPoint = (): number[] => [numbers[position++], numbers[position++]];
  const readRing = (): number[][] => readList(readPoint);
  const readPolygon = (): number[][][] => readList(readRing);
  return readList(readPolygon);
}
