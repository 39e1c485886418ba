import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  // Otherwise graphql is loaded twice, once as a module and once as CommonJS.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    projects: [
      {
        extends: true,
        test: { name: "node", include: ["test/**/*.test.ts"], exclude: ["test/debian/**", "test/browser/**"] },
      },
      { extends: true, test: { name: "debian", include: ["test/debian/*.test.ts"] } },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
    ],
    // Tests mostly wait for other processes, so no core is set aside.
    maxWorkers: availableParallelism(),
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
