// A longer list is written in several pieces, so that other requests can be answered in between.
const NUMBERS_PER_PIECE = 2000;

/** Yields a list of numbers as JSON text. */
export function* listPieces(list: (number | null)[]): Generator<string> {
  if (list.length <= NUMBERS_PER_PIECE) return yield JSON.stringify(list);
  for (let first = 0; first < list.length; first += NUMBERS_PER_PIECE) {
    const items = JSON.stringify(list.slice(first, first + NUMBERS_PER_PIECE)).slice(1, -1);
    yield (first === 0 ? "[" : ",") + items;
  }
  yield "]";
}
