import { chownSync, copyFileSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, inject } from "vitest";
import { SERVER_USER } from "../../db/binaries.ts";
import { EmbeddedServer } from "../../db/embedded.ts";
import { scratchFolder } from "./files.ts";

/** Copies a folder so that the copy belongs to the user that Postgres runs as, and to nobody else. */
function copyForPostgres(source: string, target: string): void {
  const setOwner = (path: string) => SERVER_USER && chownSync(path, SERVER_USER.uid, SERVER_USER.gid);
  mkdirSync(target, { mode: 0o700 });
  setOwner(target);
  for (const entry of readdirSync(source, { withFileTypes: true })) {
    const from = join(source, entry.name);
    const to = join(target, entry.name);
    if (entry.isDirectory()) {
      copyForPostgres(from, to);
    } else {
      copyFileSync(from, to);
      setOwner(to);
    }
  }
}

/**
 * Makes `home` a home folder with an empty catalog, whose Postgres is set up but not running, and returns its path.
 * A test of the very first start should pass Tidegate a path that does not exist instead.
 */
export function prepareHome(home: string): string {
  const template = join(inject("templateHome"), "postgres");
  const target = join(home, "postgres");
  mkdirSync(target, { recursive: true });
  for (const name of readdirSync(template)) {
    // Any other entry is a copy of Postgres's programs, which all homes can share.
    if (name === "cluster") copyForPostgres(join(template, name), join(target, name));
    else symlinkSync(join(template, name), join(target, name));
  }
  return home;
}

/**
 * Returns a scratch folder that is a home with an empty catalog. Its Postgres runs until the file's tests end, so that
 * commands need not start and stop it. Call this function at the top of a test file.
 */
export function useHome() {
  const folder = scratchFolder();
  let server: EmbeddedServer | undefined;
  beforeAll(async () => {
    server = await EmbeddedServer.join(prepareHome(folder.path()));
  });
  afterAll(() => server?.leave());
  return folder;
}
