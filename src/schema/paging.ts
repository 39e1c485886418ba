import type { ArgBuilder, ObjectRef } from "@pothos/core";
import type { Page } from "../resolvers/paging.ts";
import { builder } from "./builder.ts";

type Types = typeof builder.$inferSchemaTypes;

const PageInfo = builder.objectRef<Page<unknown>["pageInfo"]>("PageInfo").implement({
  description: "The information that is needed to request the next page of a list.",
  fields: (t) => ({
    hasNextPage: t.exposeBoolean("hasNextPage", { description: "Whether another page follows this page." }),
    endCursor: t.exposeString("endCursor", {
      nullable: true,
      description: "The cursor to pass as the argument after, to get the next page. Null for an empty page.",
    }),
  }),
});

/** Creates the GraphQL type for one page of items of `type`. `nodesDescription` describes the page's items. */
export function connectionOf<Item, More = unknown>(
  type: ObjectRef<Types, Item>,
  nodesDescription: string,
): ObjectRef<Types, Page<Item> & More> {
  const connection = builder.objectRef<Page<Item> & More>(`${type.name}Connection`);
  return connection.implement({
    description: `One page of a list of ${type.name} items.`,
    fields: (t) => ({
      nodes: t.field({
        type: [type as ObjectRef<Types, unknown>],
        description: nodesDescription,
        resolve: ({ nodes }) => nodes,
      }),
      totalCount: t.int({
        description: "The total number of items on all pages.",
        resolve: ({ totalCount }) => totalCount,
      }),
      pageInfo: t.field({
        type: PageInfo,
        description: "Whether another page follows, and the cursor that requests it.",
        resolve: ({ pageInfo }) => pageInfo,
      }),
    }),
  });
}

export const pagingArguments = (arg: ArgBuilder<Types>) => ({
  first: arg.int({ description: "The greatest number of items on the page. Default: 1,000." }),
  after: arg.string({ description: "The endCursor of the previous page. Default: start at the first page." }),
});
