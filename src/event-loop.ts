// Long computations share one thread with the HTTP server. They run in short time slices, and between slices the event
// loop gets to answer other requests.

const SLICE_MS = 4;

/** Each function here resumes one paused computation. */
const queue: (() => void)[] = [];
let sliceEnd = 0;
let isResuming = false;

/** Resumes the paused computations one at a time, and lets the event loop run whenever the time slice is used up. */
async function resumeQueue(): Promise<void> {
  isResuming = true;
  // The queue may grow during this loop, as resumed computations pause again.
  for (let next = 0; next < queue.length; next++) {
    if (performance.now() > sliceEnd) {
      await new Promise(setImmediate);
      sliceEnd = performance.now() + SLICE_MS;
    }
    queue[next]();
    // The next tick comes after all pending promise callbacks, so the resumed work has run before the clock is read.
    await new Promise((resolve) => process.nextTick(resolve));
  }
  queue.length = 0;
  isResuming = false;
}

/**
 * Await this between the steps of a long computation, so that other requests are answered meanwhile. It returns
 * undefined, which costs almost nothing, if the time slice has not ended and no other computation is waiting.
 */
export function yieldToEventLoop(): Promise<void> | undefined {
  if (!isResuming && performance.now() <= sliceEnd) return undefined;
  const resumed = new Promise<void>((resolve) => queue.push(resolve));
  if (!isResuming) void resumeQueue();
  return resumed;
}

// Yielding costs more than one quick item does, so it happens only once in this many items.
const ITEMS_PER_YIELD = 32;

/** Maps a list like `Array.map`, but yields to the event loop now and then. It suits long lists of quick items. */
export async function mapYielding<Item, Result>(
  items: readonly Item[],
  transform: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let i = 0; i < items.length; i++) {
    if (i > 0 && i % ITEMS_PER_YIELD === 0) await yieldToEventLoop();
    results.push(transform(items[i], i));
  }
  return results;
}
