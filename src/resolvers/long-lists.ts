import { type GraphQLResolveInfo, responsePathAsArray } from "graphql";
import { yieldToEventLoop } from "../turns.ts";

type Branch = Record<string | number, unknown> | null | undefined;

/**
 * Lists of numbers go round the executor, which would spend longer on checking each item than the engine
 * does on computing it. Their fields resolve to empty lists, which are filled in when the rest is done.
 */
export class LongLists {
  readonly #lists: [path: GraphQLResolveInfo["path"], make: () => (number | null)[]][] = [];

  readonly filled = new Set<unknown>();
  /** The objects and lists on the way to those that have been filled in. */
  readonly holders = new Set<unknown>();

  /** How many numbers have been filled in. */
  count = 0;

  later({ path }: GraphQLResolveInfo, make: () => (number | null)[]): number[] {
    this.#lists.push([path, make]);
    return [];
  }

  async fill(data: unknown): Promise<void> {
    for (const [path, make] of this.#lists.splice(0)) {
      // An error elsewhere may have taken the parent out.
      let parent = data as Branch;
      for (const key of responsePathAsArray(path.prev)) {
        this.holders.add(parent);
        parent = parent?.[key] as Branch;
      }
      if (!parent) continue;
      const list = make();
      this.holders.add(parent);
      this.filled.add(list);
      parent[path.key] = list;
      this.count += list.length;
      if (this.count > 10_000) await yieldToEventLoop();
    }
  }
}
