/** The first index in 0…length at which `reached` holds, given that it then holds for all later ones. */
export function firstWhere(length: number, reached: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The lower median, which is always one of the values. */
export const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[(values.length - 1) >> 1];

export const product = (values: readonly number[]): number => values.reduce((a, b) => a * b, 1);

export const range = (length: number, first = 0): number[] => Array.from({ length }, (_, index) => first + index);

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The value under `key`, made on first use. */
export function getOrCreate<Key, Value>(
  store: { get(key: Key): Value | undefined; set(key: Key, value: NoInfer<Value>): unknown },
  key: Key,
  make: () => Value,
): Value {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}
