import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The tests of servers and jobs wait for timeouts. They start first, so that other files can run while they wait. */
class WaitingTestsFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (/\/test\/(server|jobs)\//.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const globalSetup = "test/support/template-home.ts";

export default defineConfig({
  // Without this alias graphql is loaded twice, once as an ES module and once as CommonJS.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "node",
          include: ["test/**/*.test.ts"],
          exclude: ["test/debian/**", "test/browser/**"],
          globalSetup,
        },
      },
      { extends: true, test: { name: "debian", include: ["test/debian/*.test.ts"], globalSetup } },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"], globalSetup } },
    ],
    // Tests often wait for a timer or another process, so one more worker than cores keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: WaitingTestsFirst },
    // Each worker imports the source once and runs many test files, so a test must undo any change to a module or a
    // global. Vitest undoes spies and stubs before each test.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
