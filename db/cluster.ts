import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { systemCode, TidegateError } from "../src/errors.ts";
import { closedFolder, postgresBinaries, publish, SERVER_USER } from "./binaries.ts";

export const USER = "tidegate";
export const HOST = "127.0.0.1";
export const PATIENCE_MS = 60_000;

/** Looking first would not do: a server that stops takes its lock file away at any moment. */
function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((done) => server.close(done));
  return port;
}

function isPostgres(pid: number): boolean {
  try {
    // A killed server may linger unreaped, and after a reboot its number may be another program's.
    if (existsSync("/proc/self/stat")) return /^\d+ \(postgres\) [^Z]/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The embedded server's folder in a home, and the programs that act on it. */
export class Cluster {
  readonly #folder: string;
  /** Holds the data and its password, and appears only once both are complete. */
  readonly #cluster: string;
  readonly #data: string;
  readonly #bin: string;
  readonly #major: string;

  constructor(home: string) {
    this.#folder = join(realpathSync(home), "postgres");
    this.#cluster = join(this.#folder, "cluster");
    this.#data = join(this.#cluster, "data");
    mkdirSync(this.#folder, { recursive: true });
    if (SERVER_USER) for (const folder of [home, this.#folder]) chmodSync(folder, statSync(folder).mode | 0o011);
    const closed = closedFolder(this.#folder);
    if (closed) {
      throw new TidegateError(
        "FORBIDDEN",
        `Postgres does not run as root, and other users may not pass through ${closed}. Choose a --home outside it, such as /var/lib/tidegate.`,
      );
    }
    ({ bin: this.#bin, major: this.#major } = postgresBinaries(this.#folder));
  }

  get password(): string {
    return readFileSync(join(this.#cluster, "password"), "utf8");
  }

  get log(): string {
    return join(this.#cluster, "server.log");
  }

  /** Set while a server is running or starting. */
  get #running(): { pid: number; port: number } | undefined {
    const lines = readIfThere(join(this.#data, "postmaster.pid"))?.split("\n") ?? [];
    const pid = Number(lines[0]);
    return lines[3] && isPostgres(pid) ? { pid, port: Number(lines[3]) } : undefined;
  }

  get port(): number | undefined {
    return this.#running?.port;
  }

  async #run(program: string, args: string[], cwd: string): Promise<{ ok: boolean; output: string }> {
    // In a group of its own, so that Ctrl-C on one user of the server does not stop it for the others.
    const options = {
      ...SERVER_USER,
      cwd,
      detached: true,
      env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: "C" },
    };
    const child = spawn(join(this.#bin, program), args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    let output = "";
    child.stderr.on("data", (text: Buffer) => {
      output += text;
    });
    const [code] = await once(child, "exit");
    child.stderr.destroy();
    return { ok: code === 0, output };
  }

  #checkOwner(): void {
    const [owner, user] = [statSync(this.#cluster).uid, SERVER_USER?.uid ?? process.getuid?.()];
    if (user === undefined || owner === user) return;
    throw new TidegateError(
      "FORBIDDEN",
      `${this.#cluster} belongs to user ${owner}, and Postgres would run as user ${user}. Run as its owner, choose another --home, or hand it over with: chown -R ${user} ${this.#cluster}`,
    );
  }

  async create(): Promise<void> {
    if (existsSync(this.#cluster)) {
      this.#checkOwner();
      const version = readIfThere(join(this.#data, "PG_VERSION"))?.trim();
      if (version === this.#major) return;
      throw new TidegateError(
        "CONFLICT",
        `${this.#data} is not the data of Postgres ${this.#major}. Use the release that made it, or another --home.`,
      );
    }
    const draft = mkdtempSync(`${this.#cluster}-`);
    writeFileSync(join(draft, "password"), randomBytes(24).toString("hex"), { mode: 0o600 });
    if (SERVER_USER)
      for (const path of [draft, join(draft, "password")]) chownSync(path, SERVER_USER.uid, SERVER_USER.gid);
    const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
    const { ok, output } = await this.#run(
      "initdb",
      ["-D", "data", "-U", USER, "--pwfile=password", "--auth=scram-sha-256", ...locale],
      draft,
    );
    if (ok) return publish(draft, this.#cluster);
    rmSync(draft, { recursive: true, force: true });
    const cure = /look up effective user/.test(output)
      ? "Run as a user that has an account, or set DATABASE_URL."
      : "DATABASE_URL selects another server.";
    throw new TidegateError("SOURCE_FAILED", `The embedded Postgres could not be set up (${output.trim()}). ${cure}`);
  }

  /** False where it did not start, which may only mean that another process started it first. */
  async start(): Promise<boolean> {
    const lock = join(this.#data, "postmaster.pid");
    const pid = Number.parseInt(readIfThere(lock) ?? "", 10);
    // Postgres clears a dead server's lock itself, but not one whose number is still taken.
    if (existsSync(`/proc/${pid}`) && !isPostgres(pid)) rmSync(lock, { force: true });
    const settings = `-p ${await freePort()} -c listen_addresses=${HOST} -c unix_socket_directories= -c log_checkpoints=off`;
    return (await this.#run("pg_ctl", ["start", "-D", "data", "-l", "server.log", "-w", "-o", settings], this.#cluster))
      .ok;
  }

  async stop(): Promise<void> {
    const [pid, deadline] = [this.#running?.pid, Date.now() + PATIENCE_MS];
    if (pid === undefined) return;
    await this.#run("pg_ctl", ["stop", "-D", "data", "-m", "fast", "--no-wait"], this.#cluster);
    // pg_ctl would wait until no server runs here, and another process may have started the next one already.
    while (this.#running?.pid === pid && Date.now() < deadline) await sleep(10);
  }
}
