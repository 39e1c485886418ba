import type { Shape } from "../src/geometry/shape.ts";
import { valuesFrom } from "../src/sources/byte-order.ts";

/** Little-endian doubles: exact, NaN included, and quick at any length. */
export function packDoubles(numbers: ArrayLike<number>): Buffer {
  const swapped = valuesFrom(new Uint8Array(Float64Array.from(numbers).buffer), "float64", "LE");
  return Buffer.from(swapped.buffer);
}

export const unpackDoubles = (bytes: Uint8Array): Float64Array =>
  valuesFrom(new Uint8Array(bytes), "float64", "LE") as Float64Array;

/** Plain data whose Float64Arrays are too long for JSON. Each becomes {"doubles": [start, end]}, a stretch of `numbers`. */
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

export function unpackArrays<Value>({ description, numbers }: { description: unknown; numbers: Uint8Array }): Value {
  const all = unpackDoubles(numbers);
  return JSON.parse(JSON.stringify(description), (_, item) =>
    item?.doubles ? all.subarray(item.doubles[0], item.doubles[1]) : item,
  );
}

/** Each list is its length and then its items: polygons, their rings, and their points' longitudes and latitudes. */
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
  let at = 0;
  const list = <Item>(read: () => Item): Item[] => {
    const items: Item[] = [];
    for (let count = numbers[at++]; count > 0; count--) items.push(read());
    return items;
  };
  return list(() => list(() => list(() => [numbers[at++], numbers[at++]])));
}
