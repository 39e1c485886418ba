import { appendFileSync, chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { Catalog } from "../../src/catalog/catalog.ts";

declare module "vitest" {
  interface ProvidedContext {
    templateHome: string;
  }
}

const POSTGRES_SETTINGS = [
  // Flushing to disk guards against a power cut. A Postgres that is only killed loses nothing without it.
  "fsync = off",
  // A server with less memory and no background readers starts sooner.
  "shared_buffers = 16MB",
  "io_method = sync",
];

/**
 * Vitest runs this function once, before any test file. It sets up a home folder with an empty catalog, which tests
 * copy, because a copy costs a tenth of what initdb and the migrations do. It returns the function that cleans up.
 */
export default async function createTemplateHome(project: TestProject) {
  const home = mkdtempSync(join(tmpdir(), "tidegate-template-"));
  const remove = () => rmSync(home, { recursive: true, force: true });
  try {
    chmodSync(home, 0o755);
    const catalog = await Catalog.open(() => home, undefined);
    await catalog.queue().finally(() => catalog.close());
    appendFileSync(
      join(home, "postgres", "cluster", "data", "postgresql.auto.conf"),
      `${POSTGRES_SETTINGS.join("\n")}\n`,
    );
  } catch (error) {
    remove();
    throw error;
  }
  project.provide("templateHome", home);
  return remove;
}
