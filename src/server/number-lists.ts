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

/** Yields a list of numbers as JSON text, in pieces that are each quick to write. */
export function* listPieces(list: List): Generator<string> {
  yield "[";
  for (let first = 0; first < list.length; first += NUMBERS_AT_ONCE) yield numbersText(list, first);
  yield "]";
}
