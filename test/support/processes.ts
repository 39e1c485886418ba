import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { clientOf, TOKEN } from "./client.ts";

/** Spawns the built command. `output` grows as it prints, and `ended` resolves with its exit code and output. */
function spawnCommand(args, { env = {}, ...options } = {}) {
  const child = spawn(process.execPath, [packagePath("bin", "tidegate.js"), ...args], {
    ...options,
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  return { child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
}

/** Runs the built command to its end. `rows` is its standard output split at newlines and commas, ignoring quotes. */
export async function tidegate(args, options?) {
  const result = await spawnCommand(args, options).ended;
  return {
    ...result,
    rows: result.stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(",")),
  };
}

/** Starts a server or a worker, and waits until it is ready. The process is stopped by the end of the test. */
async function startService(args, env) {
  const { child, output, ended } = spawnCommand(args, { env });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop().then(() => {}));
  while (!output.stdout.includes("Ctrl-C")) {
    const hasEnded = await Promise.race([once(child.stdout, "data").then(() => false), ended.then(() => true)]);
    if (hasEnded) throw new Error(output.stderr);
  }
  return { output, stop };
}

/** Starts `tidegate worker`, and returns its `output` and a `stop` function that takes a signal. */
export const worker = (args, env = {}) => startService(["worker", ...args], env);

/** Starts `tidegate serve` on a free port, and returns a client for it with the process's `output` and `stop`. */
export async function serve(args, env = {}) {
  const server = await startService(["serve", "--port", "0", ...args], { TIDEGATE_ADMIN_TOKEN: TOKEN, ...env });
  const [url] = /http:\/\/[^/]+/.exec(server.output.stdout);
  return { ...clientOf(() => url), ...server };
}
