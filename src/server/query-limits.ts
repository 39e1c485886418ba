import { type DocumentNode, GraphQLError, Kind, type SelectionSetNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { TidegateError } from "../errors.ts";
import { enforceLimit, LIMITS } from "../limits.ts";

interface Size {
  depth: number;
  aliases: number;
  /** With the fragments, which validation also compares in pairs. */
  fields: number;
}

/** As if every fragment were written out. Each is measured once, however often it is spread. */
function sizeOf({ definitions }: DocumentNode): Size {
  const fragments = new Map(
    definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
  const known = new Map<SelectionSetNode, Size>();
  const measure = (set: SelectionSetNode | undefined): Size => {
    const size = { depth: 0, aliases: 0, fields: 0 };
    if (!set || known.has(set)) return (set && known.get(set)) ?? size;
    // Set first, so that fragments in a circle end. Validation refuses them afterwards.
    known.set(set, size);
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
  // Operations first. A fragment that none of them spreads is validated all the same, so it counts too.
  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION])
    for (const node of definitions) {
      if (node.kind !== kind || !("selectionSet" in node) || known.has(node.selectionSet)) continue;
      const { depth, aliases, fields } = measure(node.selectionSet);
      total.depth = Math.max(total.depth, depth);
      total.aliases += aliases;
      total.fields += fields;
    }
  return total;
}

/** Refuses a query that is too large before it is validated, which takes time by the square of its fields. */
export const queryLimits: Plugin = {
  onParse({ parseFn, setParseFn }) {
    setParseFn((source, options) => {
      try {
        const document = parseFn(source, { ...options, maxTokens: LIMITS.queryTokens });
        const { depth, aliases, fields } = sizeOf(document);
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
        const isLong =
          error instanceof RangeError ||
          (error instanceof GraphQLError && /more tha[nt] \d+ tokens/.test(error.message));
        if (!isLong && !(error instanceof TidegateError)) throw error;
        const message = isLong
          ? "The query is too long, or too deeply nested. Send polygons and points as variables."
          : (error as Error).message;
        throw new GraphQLError(message, { extensions: { code: "LIMIT_EXCEEDED" } });
      }
    });
  },
};
