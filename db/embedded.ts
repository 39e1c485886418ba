import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { messageOf, TidegateError } from "../src/errors.ts";
import { Cluster, HOST, SERVER_TIMEOUT_MS, USER } from "./cluster.ts";

// Every process that uses a home's server holds this advisory lock in shared mode. Only the last process to leave can
// take the lock exclusively, and that process stops the server.
const USERS_LOCK = 0x74696465;
const MAX_FAILED_STARTS = 20;
const RETRY_PAUSE_MS = 50;

/**
 * An EmbeddedServer is one process's use of the Postgres server in a home folder, which other processes may use too.
 * It starts the server whenever the server is not running, also after a crash.
 */
export class EmbeddedServer {
  readonly #cluster: Cluster;
  /** This connection holds USERS_LOCK. It is undefined before the first use, and after the connection is lost. */
  #lockConnection: Promise<postgres.Sql> | undefined;
  #hasLeft = false;

  private constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  /** Registers this process as a user of the server in `home`. The server is created and started if need be. */
  static async join(home: string): Promise<EmbeddedServer> {
    const server = new EmbeddedServer(new Cluster(home));
    await server.#cluster.create();
    await server.#ensureLock();
    return server;
  }

  get #login() {
    return {
      host: HOST,
      user: USER,
      password: this.#cluster.password,
      database: "postgres",
      ssl: false,
      onnotice: false,
    } as const;
  }

  /** Returns the options for a Postgres client. Each connection looks up the port, because a restart changes it. */
  get options(): postgres.Options<Record<string, never>> {
    const socket = async (): Promise<postgres.SocketLike> => {
      await this.#ensureLock();
      const connection = connect({ host: HOST, port: this.#cluster.port ?? 0, noDelay: true });
      await once(connection, "connect");
      return connection as postgres.SocketLike;
    };
    return { ...this.#login, socket };
  }

  #ensureLock(): Promise<postgres.Sql> {
    if (this.#hasLeft) return Promise.reject(new Error("The catalog is closed."));
    this.#lockConnection ??= this.#connectAndLock().catch((error: unknown) => {
      this.#lockConnection = undefined;
      throw error;
    });
    return this.#lockConnection;
  }

  /** Starts the server if it is not running, and returns a connection that holds USERS_LOCK in shared mode. */
  async #connectAndLock(): Promise<postgres.Sql> {
    let cause = "it did not start";
    const deadline = Date.now() + SERVER_TIMEOUT_MS;
    for (let failedStarts = 0; failedStarts < MAX_FAILED_STARTS && Date.now() < deadline; await sleep(RETRY_PAUSE_MS)) {
      if (this.#cluster.port === undefined && !(await this.#cluster.start())) failedStarts++;
      const { port } = this.#cluster;
      if (port === undefined) continue;
      let holdsLock = false;
      // The lock is lost with its connection, so the next use of the server must take the lock again.
      const onclose = (): void => {
        if (holdsLock) this.#lockConnection = undefined;
        holdsLock = false;
      };
      const connection = postgres({ ...this.#login, port, max: 1, max_lifetime: null, connect_timeout: 5, onclose });
      try {
        await connection`select pg_advisory_lock_shared(${USERS_LOCK})`;
        holdsLock = true;
        return connection;
      } catch (error) {
        // The server is still starting, or the last process that used it is stopping it.
        cause = messageOf(error);
        await connection.end({ timeout: 0 });
      }
    }
    const logTail = readFileSync(this.#cluster.logFile, { encoding: "utf8", flag: "a+" })
      .trim()
      .split("\n")
      .slice(-3)
      .join("\n");
    throw new TidegateError(
      "SOURCE_FAILED",
      `The embedded Postgres does not answer (${cause}). Its log ends:\n${logTail}`,
    );
  }

  /** Ends this process's use of the server, and stops the server if no other process uses it. */
  async leave(): Promise<void> {
    this.#hasLeft = true;
    const connection = await this.#lockConnection?.catch(() => undefined);
    if (!connection) return;
    try {
      // The shared lock is released first, so that of two processes that leave together, one gets the exclusive lock.
      await connection`select pg_advisory_unlock_shared(${USERS_LOCK})`;
      const [{ last }] = await connection<{ last: boolean }[]>`select pg_try_advisory_lock(${USERS_LOCK}) as last`;
      if (last) await this.#cluster.stop();
    } catch {
      // Another process has already stopped the server.
    }
    await connection.end({ timeout: 0 });
  }
}
