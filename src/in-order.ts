/**
 * Runs a task for each item, up to `concurrency` at once, and yields the results in the order of the items. Sums of the
 * results are therefore identical to the last bit, whichever task finishes first. If the iteration ends early, it
 * waits for the tasks that are still running.
 */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  concurrency: number,
  task: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  try {
    for (const item of items) {
      const result = task(item);
      // A failure is thrown once the earlier results are out. Until then, Node must not see it as unhandled.
      result.catch(() => {});
      running.push(result);
      if (running.length >= concurrency) yield await (running.shift() as Promise<Result>);
    }
    while (running.length > 0) yield await (running.shift() as Promise<Result>);
  } finally {
    await Promise.allSettled(running);
  }
}

/** Runs a task for each item, up to `concurrency` at once, and returns all the results in the order of the items. */
export async function mapInOrder<Item, Result>(
  items: Iterable<Item>,
  concurrency: number,
  task: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const result of inOrder(items, concurrency, task)) results.push(result);
  return results;
}
