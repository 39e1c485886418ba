const SLICE_MS = 4;

const waiting: (() => void)[] = [];
let sliceEnd = 0;
let isServing = false;

/** Lets waiters go one by one, each with all that it does at once, until the slice is used up. */
async function serve(): Promise<void> {
  isServing = true;
  for (let next = 0; next < waiting.length; next++) {
    if (performance.now() > sliceEnd) {
      await new Promise(setImmediate);
      sliceEnd = performance.now() + SLICE_MS;
    }
    waiting[next]();
    // The next tick comes after every promise that the waiter has settled.
    await new Promise((resolve) => process.nextTick(resolve));
  }
  waiting.length = 0;
  isServing = false;
}

/** Long work awaits this between its pieces, so that other requests are answered meanwhile. */
export function yieldToEventLoop(): Promise<void> | undefined {
  if (!isServing && performance.now() <= sliceEnd) return undefined;
  const turn = new Promise<void>((resolve) => waiting.push(resolve));
  if (!isServing) void serve();
  return turn;
}

// A turn costs more than one quick item does.
const ITEMS_PER_TURN = 32;

/** For a list that may be long, of items that are each quickly done. */
export async function mapYielding<Item, Result>(
  items: readonly Item[],
  work: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let i = 0; i < items.length; i++) {
    if (i > 0 && i % ITEMS_PER_TURN === 0) await yieldToEventLoop();
    results.push(work(items[i], i));
  }
  return results;
}
