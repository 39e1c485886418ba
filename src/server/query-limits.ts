import { type DocumentNode, GraphQLError, Kind, type SelectionSetNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { TidegateError } from "../errors.ts";
import { enforceLimit, LIMITS } from "../limits.ts";

interface QuerySize {
  depth: number;
  aliases: number;
  /** Fragments are counted as fields too, because validation also compares them in pairs. */
  fields: number;
}

/**
 * Returns a query's size as if every fragment were written out. Each fragment is measured once, however often it is
 * used.
 */
function measureQuery({ definitions }: DocumentNode): QuerySize {
  const fragments = new Map(
    definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
  const sizes = new Map<SelectionSetNode, QuerySize>();
  const measure = (set: SelectionSetNode | undefined): QuerySize => {
    const size = { depth: 0, aliases: 0, fields: 0 };
    if (!set) return size;
    const cached = sizes.get(set);
    if (cached) return cached;
    // The size is cached before it is complete, so that a cycle of fragments ends. Validation rejects the cycle later.
    sizes.set(set, size);
    for (const node of set.selections) {
      const isField = node.kind === Kind.FIELD;
      const inner = {
        ...measure(node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet),
      };
      size.depth = Math.max(size.depth, inner.depth + Number(isField));
      size.aliases += inner.aliases + Number(isField && !!node.alias);
      size.fields += inner.fields + 1;
    }
    return size;
  };
  const total = { depth: 0, aliases: 0, fields: 0 };
  // Operations are measured first. A fragment that no operation uses is still validated, so it is counted afterwards.
  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION])
    for (const node of definitions) {
      if (node.kind !== kind || !("selectionSet" in node) || sizes.has(node.selectionSet)) continue;
      const { depth, aliases, fields } = measure(node.selectionSet);
      total.depth = Math.max(total.depth, depth);
      total.aliases += aliases;
      total.fields += fields;
    }
  return total;
}

/**
 * This plugin refuses an oversized query before validation, whose time grows with the square of the number of fields.
 */
export const queryLimits: Plugin = {
  onParse({ parseFn, setParseFn }) {
    setParseFn((source, options) => {
      try {
        const document = parseFn(source, { ...options, maxTokens: LIMITS.queryTokens });
        const { depth, aliases, fields } = measureQuery(document);
        enforceLimit("queryDepth", depth, `The query's depth, ${depth},`, "Ask in several queries.");
        enforceLimit(
          "aliases",
          aliases,
          "The number of aliases",
          "Give fetch a list of variables and regions instead.",
        );
        enforceLimit("queryFields", fields, "The number of fields and fragments", "Ask in several queries.");
        return document;
      } catch (error) {
        // A RangeError is the parser's stack overflowing on a deeply nested query.
        const isTooLong =
          error instanceof RangeError ||
          (error instanceof GraphQLError && /more tha[nt] \d+ tokens/.test(error.message));
        if (!isTooLong && !(error instanceof TidegateError)) throw error;
        const message = isTooLong
          ? "The query is too long, or too deeply nested. Send polygons and points as variables."
          : (error as Error).message;
        throw new GraphQLError(message, { extensions: { code: "LIMIT_EXCEEDED" } });
      }
    });
  },
};
