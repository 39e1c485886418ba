import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { badInput, messageOf, systemCode, TidegateError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

export interface Listening {
  /** Without a path. */
  url: string;
  close(): Promise<void>;
}

const GRACE_MS = 5000;

export async function listen(listener: RequestListener, host: string, port: number): Promise<Listening> {
  const server = createServer({ maxHeaderSize: LIMITS.urlLength + 16_384 }, listener).listen(port, host);
  await once(server, "listening").catch((error: unknown) => {
    if (systemCode(error) === "EADDRINUSE")
      throw new TidegateError("CONFLICT", `Port ${port} is in use. Choose another with --port.`);
    throw badInput(`Cannot listen on ${host}, port ${port} (${messageOf(error)}). Check --host and --port.`);
  });
  const shown = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
  return {
    url: `http://${shown}:${(server.address() as AddressInfo).port}`,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await new Promise((done) => server.close(done));
      clearTimeout(timer);
    },
  };
}
