import type { IncomingMessage, ServerResponse } from "node:http";
import { Catalog } from "./catalog/catalog.ts";
import { loadDemo } from "./catalog/demo.ts";
import { adminToken, ensureHome } from "./cli/home.ts";
import { work } from "./jobs/worker.ts";
import { LIMITS } from "./limits.ts";
import { createGateway } from "./server/gateway.ts";
import { refreshOnSchedule } from "./server/scheduled-refresh.ts";
import { createAccess } from "./sources/access.ts";
import { parseHost } from "./sources/http/address-rule.ts";

export interface HandlerOptions {
  /** The folder of the embedded Postgres and the admin token. Left out: the command line's. */
  home?: string;
  /** Left out: the embedded Postgres. */
  databaseUrl?: string;
  /** Left out: that of the home folder. */
  adminToken?: string;
  /** Left out: anyone may read. */
  readToken?: string;
  allowPaths?: string[];
  allowHosts?: string[];
  /** The address that it is mounted at, for the links that it hands out. Needed under a path. */
  publicUrl?: string;
  demo?: boolean;
}

export interface Handler {
  /** The request's URL must start where the handler is mounted, as Express and Connect leave it. */
  (request: IncomingMessage, response: ServerResponse): void;
  /** Stops its worker, and lets go of the database. */
  close(): Promise<void>;
}

/** The whole gateway, with its page and one worker, to mount in another Node server. */
export async function createHandler(options: HandlerOptions = {}): Promise<Handler> {
  const { databaseUrl, readToken, publicUrl, allowPaths: folders = [], allowHosts = [] } = options;
  const stop = new AbortController();
  const access = { ...createAccess({ folders, hosts: allowHosts.map(parseHost) }), signal: stop.signal };
  const token = options.adminToken || adminToken(options).token;
  const catalog = await Catalog.open(() => ensureHome(options), databaseUrl);
  if (options.demo) await loadDemo(catalog);
  const gateway = createGateway({
    catalog,
    adminToken: token,
    readToken,
    publicUrl,
    access,
    maxCost: LIMITS.cost,
  });
  const running = Promise.all([refreshOnSchedule(catalog, access), work(catalog, access, 1)]);
  return Object.assign((request: IncomingMessage, response: ServerResponse): void => void gateway(request, response), {
    async close(): Promise<void> {
      stop.abort();
      await running;
      await catalog.close();
    },
  });
}
