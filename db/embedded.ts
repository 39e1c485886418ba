import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import postgres from "postgres";
import { messageOf, TidegateError } from "../src/errors.ts";
import { Cluster, HOST, PATIENCE_MS, USER } from "./cluster.ts";

// Every process on a home holds this lock shared. The last to leave can take it alone, and stops the server.
const USERS_LOCK = 0x74696465;
const MOST_FAILED_STARTS = 20;

/** One process's share in the Postgres server of a home. It starts the server whenever none is running. */
export class EmbeddedServer {
  readonly #cluster: Cluster;
  #lease: Promise<postgres.Sql> | undefined;
  #hasLeft = false;

  private constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  static async join(home: string): Promise<EmbeddedServer> {
    const server = new EmbeddedServer(new Cluster(home));
    await server.#cluster.create();
    await server.#leased();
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

  /** Each new connection finds the server anew, since a restart moves it to another port. */
  get options(): postgres.Options<Record<string, never>> {
    const socket = async (): Promise<postgres.SocketLike> => {
      await this.#leased();
      const connection = connect({ host: HOST, port: this.#cluster.port ?? 0, noDelay: true });
      await once(connection, "connect");
      return connection as postgres.SocketLike;
    };
    return { ...this.#login, socket };
  }

  #leased(): Promise<postgres.Sql> {
    if (this.#hasLeft) return Promise.reject(new Error("The catalog is closed."));
    this.#lease ??= this.#takeLease().catch((error: unknown) => {
      this.#lease = undefined;
      throw error;
    });
    return this.#lease;
  }

  async #takeLease(): Promise<postgres.Sql> {
    let cause = "it did not start";
    for (
      let failed = 0, deadline = Date.now() + PATIENCE_MS;
      failed < MOST_FAILED_STARTS && Date.now() < deadline;
      await sleep(50)
    ) {
      if (this.#cluster.port === undefined && !(await this.#cluster.start())) failed++;
      const { port } = this.#cluster;
      if (port === undefined) continue;
      let isHeld = false;
      const onclose = (): void => {
        if (isHeld) this.#lease = undefined;
        isHeld = false;
      };
      const lease = postgres({ ...this.#login, port, max: 1, max_lifetime: null, connect_timeout: 5, onclose });
      try {
        await lease`select pg_advisory_lock_shared(${USERS_LOCK})`;
        isHeld = true;
        return lease;
      } catch (error) {
        // It is still starting, or its last user is stopping it.
        cause = messageOf(error);
        await lease.end({ timeout: 0 });
      }
    }
    const log = readFileSync(this.#cluster.log, { encoding: "utf8", flag: "a+" })
      .trim()
      .split("\n")
      .slice(-3)
      .join("\n");
    throw new TidegateError("SOURCE_FAILED", `The embedded Postgres does not answer (${cause}). Its log ends:\n${log}`);
  }

  async leave(): Promise<void> {
    this.#hasLeft = true;
    const lease = await this.#lease?.catch(() => undefined);
    if (!lease) return;
    try {
      // Letting go first means that of two who leave together, one finds itself the last.
      await lease`select pg_advisory_unlock_shared(${USERS_LOCK})`;
      const [{ alone }] = await lease<{ alone: boolean }[]>`select pg_try_advisory_lock(${USERS_LOCK}) as alone`;
      if (alone) await this.#cluster.stop();
    } catch {
      // Another process has stopped it already.
    }
    await lease.end({ timeout: 0 });
  }
}
