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
import { findInaccessibleFolder, locatePostgres, moveIntoPlace, SERVER_USER } from "./binaries.ts";

export const USER = "tidegate";
export const HOST = "127.0.0.1";
/** Tidegate waits this long for Postgres to start or to stop. */
export const SERVER_TIMEOUT_MS = 60_000;

/**
 * Returns a file's text, or undefined if the file does not exist. Checking for the file before reading it would be a
 * race, because a server that is stopping may remove its lock file at any moment.
 */
function readIfExists(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

async function findFreePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((done) => server.close(done));
  return port;
}

function isLivePostgres(pid: number): boolean {
  try {
    // A killed server may remain as a zombie (state Z), and after a reboot another program may have its process id.
    if (existsSync("/proc/self/stat")) return /^\d+ \(postgres\) [^Z]/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** A Cluster is the embedded Postgres's data in a home folder. It creates the data, and starts and stops the server. */
export class Cluster {
  readonly #postgresFolder: string;
  /** This folder holds the data folder and the password file. It appears only when both are complete. */
  readonly #clusterFolder: string;
  readonly #dataFolder: string;
  readonly #binFolder: string;
  readonly #majorVersion: string;

  constructor(home: string) {
    this.#postgresFolder = join(realpathSync(home), "postgres");
    this.#clusterFolder = join(this.#postgresFolder, "cluster");
    this.#dataFolder = join(this.#clusterFolder, "data");
    mkdirSync(this.#postgresFolder, { recursive: true });
    // The user that Postgres runs as must be able to pass through both folders.
    if (SERVER_USER)
      for (const folder of [home, this.#postgresFolder]) chmodSync(folder, statSync(folder).mode | 0o011);
    const inaccessible = findInaccessibleFolder(this.#postgresFolder);
    if (inaccessible) {
      throw new TidegateError(
        "FORBIDDEN",
        `Postgres does not run as root, and other users may not pass through ${inaccessible}. Choose a --home outside it, such as /var/lib/tidegate.`,
      );
    }
    const { binFolder, majorVersion } = locatePostgres(this.#postgresFolder);
    this.#binFolder = binFolder;
    this.#majorVersion = majorVersion;
  }

  get password(): string {
    return readFileSync(join(this.#clusterFolder, "password"), "utf8");
  }

  get logFile(): string {
    return join(this.#clusterFolder, "server.log");
  }

  /** Returns the process id and port of the server if it is running or starting, and otherwise undefined. */
  get #runningServer(): { pid: number; port: number } | undefined {
    const lines = readIfExists(join(this.#dataFolder, "postmaster.pid"))?.split("\n") ?? [];
    // Postgres writes its process id on the first line of its lock file, and its port on the fourth.
    const pid = Number(lines[0]);
    const portLine = lines[3];
    return portLine && isLivePostgres(pid) ? { pid, port: Number(portLine) } : undefined;
  }

  get port(): number | undefined {
    return this.#runningServer?.port;
  }

  /** Runs one of Postgres's programs, and returns whether it succeeded and what it wrote to standard error. */
  async #runProgram(program: string, args: string[], cwd: string): Promise<{ ok: boolean; output: string }> {
    // Postgres gets its own process group, so that Ctrl-C in one Tidegate process does not stop it for the others.
    const options = {
      ...SERVER_USER,
      cwd,
      detached: true,
      env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: "C" },
    };
    const child = spawn(join(this.#binFolder, program), args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    let output = "";
    child.stderr.on("data", (text: Buffer) => {
      output += text;
    });
    const [code] = await once(child, "exit");
    child.stderr.destroy();
    return { ok: code === 0, output };
  }

  #checkOwner(): void {
    const owner = statSync(this.#clusterFolder).uid;
    const user = SERVER_USER?.uid ?? process.getuid?.();
    if (user === undefined || owner === user) return;
    throw new TidegateError(
      "FORBIDDEN",
      `${this.#clusterFolder} belongs to user ${owner}, and Postgres would run as user ${user}. Run as its owner, choose another --home, or hand it over with: chown -R ${user} ${this.#clusterFolder}`,
    );
  }

  /** Runs initdb if the home has no data yet. Otherwise it checks that this user and this Postgres can use the data. */
  async create(): Promise<void> {
    if (existsSync(this.#clusterFolder)) {
      this.#checkOwner();
      const version = readIfExists(join(this.#dataFolder, "PG_VERSION"))?.trim();
      if (version === this.#majorVersion) return;
      throw new TidegateError(
        "CONFLICT",
        `${this.#dataFolder} is not the data of Postgres ${this.#majorVersion}. Use the release that made it, or another --home.`,
      );
    }
    // The data are built in a temporary folder, so an interrupted or simultaneous first start leaves no partial data.
    const draft = mkdtempSync(`${this.#clusterFolder}-`);
    writeFileSync(join(draft, "password"), randomBytes(24).toString("hex"), { mode: 0o600 });
    if (SERVER_USER)
      for (const path of [draft, join(draft, "password")]) chownSync(path, SERVER_USER.uid, SERVER_USER.gid);
    const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
    const { ok, output } = await this.#runProgram(
      "initdb",
      ["-D", "data", "-U", USER, "--pwfile=password", "--auth=scram-sha-256", ...locale],
      draft,
    );
    if (ok) return moveIntoPlace(draft, this.#clusterFolder);
    rmSync(draft, { recursive: true, force: true });
    const cure = /look up effective user/.test(output)
      ? "Run as a user that has an account, or set DATABASE_URL."
      : "DATABASE_URL selects another server.";
    throw new TidegateError("SOURCE_FAILED", `The embedded Postgres could not be set up (${output.trim()}). ${cure}`);
  }

  /** Starts the server on a free port. A result of false may only mean that another process started it first. */
  async start(): Promise<boolean> {
    const lockFile = join(this.#dataFolder, "postmaster.pid");
    const pid = Number.parseInt(readIfExists(lockFile) ?? "", 10);
    // Postgres removes a dead server's lock file by itself, unless some process still has the dead server's id.
    if (existsSync(`/proc/${pid}`) && !isLivePostgres(pid)) rmSync(lockFile, { force: true });
    const settings = `-p ${await findFreePort()} -c listen_addresses=${HOST} -c unix_socket_directories= -c log_checkpoints=off`;
    const args = ["start", "-D", "data", "-l", "server.log", "-w", "-o", settings];
    const { ok } = await this.#runProgram("pg_ctl", args, this.#clusterFolder);
    return ok;
  }

  async stop(): Promise<void> {
    const pid = this.#runningServer?.pid;
    const deadline = Date.now() + SERVER_TIMEOUT_MS;
    if (pid === undefined) return;
    await this.#runProgram("pg_ctl", ["stop", "-D", "data", "-m", "fast", "--no-wait"], this.#clusterFolder);
    // This loop waits only for the server that was told to stop. pg_ctl would wait until no server runs on these data,
    // but another process may already have started a new server.
    while (this.#runningServer?.pid === pid && Date.now() < deadline) await sleep(10);
  }
}
