import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { clientOf, TOKEN } from "./client.ts";

function start(args, { env = {}, ...options } = {}) {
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

/** Runs the built command to its end. `rows` is its output split as CSV without quotes. */
export async function tidegate(args, options?) {
  const result = await start(args, options).ended;
  return {
    ...result,
    rows: result.stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(",")),
  };
}

/** Starts a command that runs until it is stopped, at the latest when the test ends. */
async function lasting(args, env) {
  const { child, output, ended } = start(args, { env });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop().then(() => {}));
  while (!output.stdout.includes("Ctrl-C")) {
    if (!Array.isArray(await Promise.race([once(child.stdout, "data"), ended]))) throw new Error(output.stderr);
  }
  return { output, stop };
}

export const worker = (args, env = {}) => lasting(["worker", ...args], env);

export async function serve(args, env = {}) {
  const server = await lasting(["serve", "--port", "0", ...args], { TIDEGATE_ADMIN_TOKEN: TOKEN, ...env });
  const [url] = /http:\/\/[^/]+/.exec(server.output.stdout);
  return { ...clientOf(() => url), ...server };
}
