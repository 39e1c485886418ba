import { createHash, timingSafeEqual } from "node:crypto";
import type { RequestListener } from "node:http";
import { createYoga, useExecutionCancellation } from "graphql-yoga";
import type { Catalog } from "../catalog/catalog.ts";
import { LIMITS } from "../limits.ts";
import { createContext } from "../resolvers/context.ts";
import { schema } from "../schema/schema.ts";
import type { Access } from "../sources/access.ts";
import { codeVariableErrors, maskError } from "./coded-errors.ts";
import { firstQuery } from "./first-query.ts";
import { longReplies } from "./long-replies.ts";
import { regionDownloads } from "./region-downloads.ts";

export interface GatewayOptions {
  catalog: Catalog;
  adminToken: string;
  /** What the API may read. */
  access: Access;
}

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

function bearsToken(request: Request, token: string): boolean {
  const [, offered = ""] = /^Bearer\s+(.+)$/i.exec(request.headers.get("authorization") ?? "") ?? [];
  return timingSafeEqual(digest(offered.trim()), digest(token));
}

export function createGateway({ catalog, adminToken, access }: GatewayOptions): RequestListener {
  const yoga = createYoga({
    schema,
    context: ({ request }) =>
      createContext(catalog, { ...access, signal: request.signal }, bearsToken(request, adminToken)),
    // As a mere default, the query would give way to an empty tab on every visit after the first.
    graphiql: async ({ url }) => ({
      title: "Tidegate",
      query: new URL(url).searchParams.has("query") ? undefined : await firstQuery(catalog),
    }),
    // This renderer holds its own scripts, where the default one fetches them. It is large, so it loads on first use.
    renderGraphiQL: async (options) => (await import("@graphql-yoga/render-graphiql")).renderGraphiQL(options),
    // Any page may read, but none may borrow a visitor's cookies.
    cors: { origin: "*", credentials: false },
    landingPage: false,
    logging: false,
    maskedErrors: { maskError },
    maxRequestBodySize: LIMITS.requestBytes,
    plugins: [useExecutionCancellation(), codeVariableErrors, longReplies, regionDownloads(catalog)],
  });
  return (request, response) => {
    if (request.url === "/") response.writeHead(302, { location: "graphql" }).end();
    else yoga(request, response);
  };
}
