import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { packagePath } from "../../src/package-root.ts";

export const fixture = (name = "") => packagePath("test", "fixtures", "data", name);

/**
 * Makes a temporary folder that is removed when the file's tests end. Call this function at the top of a test file.
 * `write` stores text and bytes as they are and anything else as JSON, and returns the file's path.
 */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tidegate-test-"));
  // When the tests run as root, Postgres runs as another user, who must be able to enter the folder.
  chmodSync(folder, 0o755);
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return {
    path: (...parts) => join(folder, ...parts),
    write(name, content) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(
        path,
        typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
      );
      return path;
    },
  };
}
