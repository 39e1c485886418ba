import { LRUCache } from "lru-cache";
import { NUMBER_BYTES, writeNumber } from "../output/digits.ts";

type List = (number | null)[];

const NUMBERS_AT_ONCE = 2000;

const [COMMA, POINT] = Buffer.from(",.");
const scratch = Buffer.alloc(NUMBERS_AT_ONCE * NUMBER_BYTES);

function numbersText(list: List, first: number): string {
  let end = 0;
  for (let i = first; i < Math.min(list.length, first + NUMBERS_AT_ONCE); i++) {
    const number = list[i];
    if (i > 0) scratch[end++] = COMMA;
    if (number !== null && Number.isFinite(number)) end = writeNumber(number, scratch, end, POINT);
    else end += scratch.write("null", end, "latin1");
  }
  return scratch.toString("latin1", 0, end);
}

// Dashboards ask for the same series again and again, and comparing numbers is far quicker than printing them.
const printed = new LRUCache<number, { list: List; text: string }>({
  maxSize: 16 * 2 ** 20,
  sizeCalculation: ({ list, text }) => 24 * list.length + text.length + 200,
});

function shortListText(list: List): string {
  let checksum = list.length;
  for (let i = 0; i < list.length; i++) checksum += (list[i] ?? -1) * (i + 1);
  const known = printed.get(checksum);
  if (known?.list.length === list.length && known.list.every((number, i) => number === list[i])) return known.text;
  const text = `[${numbersText(list, 0)}]`;
  printed.set(checksum, { list, text });
  return text;
}

/** The list as JSON. It must not be changed afterwards. */
export function* listPieces(list: List): Generator<string> {
  if (list.length <= NUMBERS_AT_ONCE) return yield shortListText(list);
  yield "[";
  for (let first = 0; first < list.length; first += NUMBERS_AT_ONCE) yield numbersText(list, first);
  yield "]";
}
