import { firstWhere } from "../arrays.ts";
import { badInput, quote } from "../errors.ts";
import { enforceLimit } from "../limits.ts";

export interface Page<Item> {
  nodes: Item[];
  totalCount: number;
  pageInfo: { hasNextPage: boolean; endCursor?: string };
}

export interface Paging {
  first?: number;
  after?: string;
}

/** Returns one page of `indices`, which must be in increasing order. The page's cursor is its last index. */
export function pageOf(indices: number[], { first = 1000, after }: Paging): Page<number> {
  if (first < 0) throw badInput(`first is ${first}. Give 0 or more.`);
  enforceLimit("cellPageSize", first, `first, ${first},`, "Ask for the rest with after.");
  if (after !== undefined && !/^\d+$/.test(after))
    throw badInput(`${quote(after)} is not a cursor. Give the endCursor of the previous page.`);
  const start = after === undefined ? 0 : firstWhere(indices.length, (i) => indices[i] > Number(after));
  const nodes = indices.slice(start, start + first);
  return {
    nodes,
    totalCount: indices.length,
    pageInfo: { hasNextPage: start + first < indices.length, endCursor: nodes.at(-1)?.toString() },
  };
}
