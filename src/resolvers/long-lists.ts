import { type GraphQLResolveInfo, responsePathAsArray } from "graphql";
import { yieldToEventLoop } from "../event-loop.ts";

type ResultNode = Record<string | number, unknown> | null | undefined;

/**
 * Keeps long lists of numbers away from the GraphQL executor, which would spend longer checking each item than the
 * engine spends computing it. A field with such a list resolves to an empty list, which is replaced by the real one
 * after the rest of the query has run.
 */
export class LongLists {
  readonly #deferred: { path: GraphQLResolveInfo["path"]; compute: () => (number | null)[] }[] = [];

  /** These are the lists that have been put into the result. */
  readonly filled = new Set<unknown>();
  /** These are the objects and arrays of the result that contain a filled list, at any depth. */
  readonly ancestors = new Set<unknown>();

  /** This is the total length of the filled lists. */
  count = 0;

  /** Registers the function that computes a field's list, and returns the empty list that stands in for it. */
  defer({ path }: GraphQLResolveInfo, compute: () => (number | null)[]): number[] {
    this.#deferred.push({ path, compute });
    return [];
  }

  /** Computes every deferred list and puts it into `data`, the result of the query. */
  async fill(data: unknown): Promise<void> {
    for (const { path, compute } of this.#deferred.splice(0)) {
      // An error in another field may have replaced the list's parent with null.
      let parent = data as ResultNode;
      for (const key of responsePathAsArray(path.prev)) {
        this.ancestors.add(parent);
        parent = parent?.[key] as ResultNode;
      }
      if (!parent) continue;
      const list = compute();
      this.ancestors.add(parent);
      this.filled.add(list);
      parent[path.key] = list;
      this.count += list.length;
      if (this.count > 10_000) await yieldToEventLoop();
    }
  }
}
