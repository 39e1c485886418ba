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

/** Starts `tidegate serve`, which is stopped when the test ends. */
export async function serve(args, env = {}) {
  const { child, output, ended } = start(["serve", "--port", "0", ...args], {
    env: { TIDEGATE_ADMIN_TOKEN: TOKEN, ...env },
  });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => stop().then(() => {}));
  while (!output.stdout.includes("Ctrl-C")) {
    if (!Array.isArray(await Promise.race([once(child.stdout, "data"), ended]))) throw new Error(output.stderr);
  }
  const [url] = /http:\/\/[^/]+/.exec(output.stdout);
  return { ...clientOf(() => url), output, stop };
}
