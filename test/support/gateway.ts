import { afterAll, beforeAll, expect } from "vitest";
import { Catalog } from "../../src/catalog/catalog.ts";
import { createGateway } from "../../src/server/gateway.ts";
import { listen } from "../../src/server/listen.ts";
import { createAccess } from "../../src/sources/access.ts";
import { clientOf, TOKEN } from "./client.ts";
import { fixture, scratchFolder } from "./files.ts";
import { prepareHome } from "./homes.ts";

/**
 * Runs a gateway on a real socket, with a Postgres of its own, for the tests of one file, and returns a client for it.
 * The gateway may read the fixtures and the scratch folder `files`. `accessSettings` may return the `hosts` that the
 * gateway may reach and a `timeoutSeconds`. It is called just before the tests, when other servers have their ports.
 */
export function useGateway(accessSettings = () => ({})) {
  const home = scratchFolder();
  const files = scratchFolder();
  let catalog: Catalog;
  let server: Awaited<ReturnType<typeof listen>>;
  beforeAll(async () => {
    prepareHome(home.path());
    catalog = await Catalog.open(() => home.path(), undefined);
    const { hosts, timeoutSeconds } = accessSettings();
    const access = createAccess({ folders: [fixture(), files.path()], hosts }, { timeoutSeconds });
    server = await listen(createGateway({ catalog, adminToken: TOKEN, access }), "127.0.0.1", 0);
  });
  afterAll(async () => {
    await server?.close();
    await catalog?.close();
  });
  return { ...clientOf(() => server.url), files, catalog: () => catalog };
}

/** Asserts that `promise` rejects with this error code and a message that holds every phrase. Returns the error. */
export async function refused(promise, code, ...phrases) {
  const error = await promise.then(
    (result) => ({ message: `succeeded with ${JSON.stringify(result)}` }),
    (error) => error,
  );
  expect(error.code, error.message).toBe(code);
  for (const phrase of phrases) expect(error.message).toContain(phrase);
  return error;
}
