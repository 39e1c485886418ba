import type { ArgBuilder, ObjectRef } from "@pothos/core";
import type { Page } from "../resolvers/paging.ts";
import { builder } from "./builder.ts";

type Types = typeof builder.$inferSchemaTypes;

const PageInfo = builder.objectRef<Page<unknown>["pageInfo"]>("PageInfo").implement({
  description: "How to go on from a page.",
  fields: (t) => ({
    hasNextPage: t.exposeBoolean("hasNextPage", { description: "Whether more follow." }),
    endCursor: t.exposeString("endCursor", { nullable: true, description: "Pass it as after to get the next page." }),
  }),
});

/** The type of a page of `type`, whose items come in the `order` described. */
export function connectionOf<Item, More = unknown>(
  type: ObjectRef<Types, Item>,
  order: string,
): ObjectRef<Types, Page<Item> & More> {
  const connection = builder.objectRef<Page<Item> & More>(`${type.name}Connection`);
  return connection.implement({
    description: "One page of a list.",
    fields: (t) => ({
      nodes: t.field({ type: [type as ObjectRef<Types, unknown>], description: order, resolve: ({ nodes }) => nodes }),
      totalCount: t.int({ description: "How many there are, on all pages.", resolve: ({ totalCount }) => totalCount }),
      pageInfo: t.field({
        type: PageInfo,
        description: "How to get the next page.",
        resolve: ({ pageInfo }) => pageInfo,
      }),
    }),
  });
}

export const pagingArguments = (arg: ArgBuilder<Types>) => ({
  first: arg.int({ description: "The page's size. Left out: 1,000." }),
  after: arg.string({ description: "The endCursor of the page before." }),
});
