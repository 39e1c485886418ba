import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

export const TIDEGATE = [process.execPath, here("../bin/tidegate.js")];
export const PYTHON = "/usr/bin/python3";

export interface Cost {
  seconds: number;
  megabytes: number;
}

/** Runs a whole process under GNU time, with its output in a file. */
export function timed(command: string[], out: string): Cost {
  const file = openSync(out, "w");
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], {
    stdio: ["ignore", file, "pipe"],
    encoding: "utf8",
  });
  closeSync(file);
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1)?.split(" ").map(Number) ?? [];
  return { seconds, megabytes: Math.round((kilobytes * 1024) / 1e6) };
}

export function columnOf(file: string, title: string): number[] {
  const [header, ...lines] = readFileSync(file, "utf8").trimEnd().split("\n");
  const place = header.split(",").indexOf(title);
  if (place < 0) throw new Error(`${file} has no column ${title}`);
  return lines.map((line) => Number.parseFloat(line.split(",")[place]));
}

export interface Server {
  ask(query: string): Promise<Buffer>;
  stop(): Promise<unknown>;
}

export async function serve(home: string): Promise<Server> {
  const { request } = await import("undici");
  const child = spawn(TIDEGATE[0], [TIDEGATE[1], "serve", "--port", "0", "--home", home], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [url] = /http\S+/.exec(String(await once(child.stdout, "data"))) ?? [""];
  return {
    async ask(query) {
      const { body } = await request(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ query }),
      });
      const reply = Buffer.from(await body.arrayBuffer());
      if (!reply.subarray(0, 9).toString().startsWith('{"data":{')) throw new Error(reply.subarray(0, 500).toString());
      return reply;
    },
    stop: () => (child.kill() ? once(child, "exit") : Promise.resolve()),
  };
}
