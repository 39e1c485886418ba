import { afterAll, beforeAll, expect } from "vitest";
import { Catalog } from "../../src/catalog/catalog.ts";
import { createGateway } from "../../src/server/gateway.ts";
import { listen } from "../../src/server/listen.ts";
import { createAccess } from "../../src/sources/access.ts";
import { clientOf, TOKEN } from "./client.ts";
import { fixture, scratchFolder } from "./files.ts";

/** A gateway on a socket, with a Postgres of its own, for the tests of one file. */
export function useGateway(moreAccess = () => ({})) {
  const [home, files] = [scratchFolder(), scratchFolder()];
  let catalog: Catalog;
  let server: Awaited<ReturnType<typeof listen>>;
  beforeAll(async () => {
    catalog = await Catalog.open(() => home.path(), undefined);
    const { hosts, timeoutSeconds } = moreAccess();
    const access = createAccess({ folders: [fixture(), files.path()], hosts }, { timeoutSeconds });
    server = await listen(createGateway({ catalog, adminToken: TOKEN, access }), "127.0.0.1", 0);
  });
  afterAll(async () => {
    await server?.close();
    await catalog?.close();
  });
  return { ...clientOf(() => server.url), files, catalog: () => catalog };
}

/** Asserts a coded error whose message holds each of the words. */
export async function refused(promise, code, ...words) {
  const error = await promise.then(
    (result) => ({ message: `succeeded with ${JSON.stringify(result)}` }),
    (error) => error,
  );
  expect(error.code, error.message).toBe(code);
  for (const word of words) expect(error.message).toContain(word);
  return error;
}
