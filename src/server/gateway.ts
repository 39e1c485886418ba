import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { setTimeout } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { createYoga } from "graphql-yoga";
import type { Catalog } from "../catalog/catalog.ts";
import { TidegateError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { log } from "../log.ts";
import { type Context, createContext } from "../resolvers/context.ts";
import { schema } from "../schema/schema.ts";
import type { SourceAccess } from "../sources/access.ts";
import { withNewSession } from "../sources/access.ts";
import { allowOrigin, bearsToken, clientAddress, RateLimit } from "./admission.ts";
import { codeVariableErrors, maskError } from "./coded-errors.ts";
import { downloadAt } from "./downloads.ts";
import { firstQuery } from "./first-query.ts";
import { longReplies } from "./long-replies.ts";
import { Metrics } from "./metrics.ts";
import { isPagePath, sendPage } from "./page.ts";
import { queryLimits } from "./query-limits.ts";
import { sendDownload, sendError } from "./replies.ts";

export interface GatewayOptions {
  catalog: Catalog;
  adminToken: string;
  /** Left out: anyone may read. */
  readToken?: string;
  /** What the API may read. Once its signal aborts, the gateway is no longer ready. */
  access: SourceAccess;
  /** The pages that may read. Left out: all. */
  origins?: string[];
  /** Where clients reach the gateway, for the addresses that it hands out. Left out: where each request says. */
  publicUrl?: string;
  requestsPerMinute?: number;
  /** The most that a question may cost unless it is a job. Left out: no limit. */
  maxCost?: number;
  /** How many proxies stand before the gateway. */
  proxies?: number;
}

const ROUTES = ["graphql", "download", "jobs", "regions", "health", "ready", "metrics"];

export function createGateway(options: GatewayOptions): RequestListener {
  const {
    catalog,
    adminToken,
    readToken,
    access,
    origins = ["*"],
    publicUrl,
    proxies = 0,
    requestsPerMinute = LIMITS.requestsPerMinute,
  } = options;
  const [metrics, rate] = [new Metrics(catalog), new RateLimit(requestsPerMinute)];
  const yoga = createYoga<{ own: Context }>({
    schema,
    context: ({ own }) => own,
    // As a mere default, the query would give way to an empty tab on every visit after the first.
    graphiql: async ({ url }) => ({
      title: "Tidegate",
      query: new URL(url).searchParams.has("query") ? undefined : await firstQuery(catalog),
    }),
    // This renderer holds its own scripts, where the default one fetches them. It is large, so it loads on first use.
    renderGraphiQL: async (options) => (await import("@graphql-yoga/render-graphiql")).renderGraphiQL(options),
    cors: false,
    landingPage: false,
    logging: false,
    maskedErrors: { maskError },
    maxRequestBodySize: LIMITS.requestBytes,
    plugins: [queryLimits, codeVariableErrors, longReplies],
  });

  /** Returns whether the request was refused. */
  function refused(request: IncomingMessage, response: ServerResponse, url: URL): boolean {
    const refuse = (
      status: number,
      code: "FORBIDDEN" | "LIMIT_EXCEEDED",
      message: string,
      header: string,
      value: string | number,
    ): true => {
      sendError(response.setHeader(header, value), new TidegateError(code, message), status);
      return true;
    };
    const wait = rate.take(clientAddress(request, proxies));
    if (wait > 0)
      return refuse(
        429,
        "LIMIT_EXCEEDED",
        `More than ${requestsPerMinute} requests came in a minute. Slow down.`,
        "retry-after",
        wait,
      );
    if (metrics.open > LIMITS.openRequests)
      return refuse(503, "LIMIT_EXCEEDED", "The gateway is busy. Try again soon, or submit a job.", "retry-after", 5);
    // A page on another site cannot send a token with an import, and the client holds no data.
    if (!readToken || url.pathname === "/client.js" || bearsToken(request, readToken, url)) return false;
    return refuse(
      401,
      "FORBIDDEN",
      'Reading needs a token. Send it as the header "Authorization: Bearer TOKEN".',
      "www-authenticate",
      'Basic realm="Tidegate"',
    );
  }

  async function answer(
    request: IncomingMessage,
    response: ServerResponse,
    url: URL,
    signal: AbortSignal,
  ): Promise<unknown> {
    allowOrigin(request, response, origins);
    if (request.method === "OPTIONS") return response.writeHead(204).end();
    if (url.pathname === "/health") return response.end("ok\n");
    if (url.pathname === "/ready") {
      const isReady =
        !access.signal?.aborted &&
        (await Promise.race([
          catalog.db.execute(sql`select 1`).then(
            () => true,
            () => false,
          ),
          // A frozen Postgres neither answers nor fails.
          setTimeout(5000, false, { ref: false }),
        ]));
      return response.writeHead(isReady ? 200 : 503).end(isReady ? "ok\n" : "not ready\n");
    }
    const isAdmin = bearsToken(request, adminToken);
    if (!isAdmin && refused(request, response, url)) return;
    if (isPagePath(url.pathname)) return sendPage(request, response, url.pathname);
    if (url.pathname === "/metrics")
      return response.setHeader("content-type", metrics.registry.contentType).end(await metrics.registry.metrics());
    const scheme = request.headers["x-forwarded-proto"] === "https" ? "https" : "http";
    const origin = publicUrl?.replace(/\/$/, "") ?? `${scheme}://${url.host}`;
    const run = { access: withNewSession(access, signal), maxCost: options.maxCost };
    const own = createContext(catalog, run, { isAdmin, origin, client: clientAddress(request, proxies) });
    if (url.pathname === "/graphql") return yoga(request, response, { own });
    const download = ["GET", "HEAD"].includes(request.method ?? "") ? downloadAt(url, own) : undefined;
    if (!download) throw new TidegateError("NOT_FOUND", "There is nothing at this address. The API is at /graphql.");
    return sendDownload(request, response, await download);
  }

  return (request, response) => {
    const [start, gone, base] = [performance.now(), new AbortController(), `http://${request.headers.host}`];
    const path = `/${request.url?.replace(/^[/\\]+/, "")}`;
    const url = new URL(path, URL.canParse(path, base) ? base : "http://localhost");
    const route = ROUTES.find((name) => url.pathname.split("/")[1] === name) ?? "other";
    metrics.open++;
    response.once("close", () => {
      metrics.open--;
      if (!response.writableFinished) gone.abort();
      const [status, ms] = [
        response.writableFinished ? response.statusCode : 499,
        Math.round(performance.now() - start),
      ];
      metrics.note(route, status, ms / 1000);
      log.debug({ method: request.method, route, status, ms }, "request");
    });
    answer(request, response, url, gone.signal).catch((error: unknown) => sendError(response, error));
  };
}
