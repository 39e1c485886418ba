import type { Catalog } from "../catalog/catalog.ts";
import type { Access } from "../sources/access.ts";
import { ensureHome, type HomeOption } from "./home.ts";

/** What one command has open. The database starts only if the command turns out to need it. */
export class Invocation {
  readonly options: HomeOption & { demo?: boolean };
  readonly #stop = new AbortController();
  /** Whoever runs the command line may read what they can read. */
  readonly access: Access = { signal: this.#stop.signal };
  #catalog: Promise<Catalog> | undefined;
  #filled: Promise<Catalog> | undefined;

  constructor(options: Invocation["options"]) {
    this.options = options;
  }

  catalog(): Promise<Catalog> {
    this.#filled ??= this.#open();
    return this.#filled;
  }

  async #open(): Promise<Catalog> {
    // From here on an interrupt must wind down, or it would leave the embedded server running.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => this.#stop.abort());
    const { Catalog } = await import("../catalog/catalog.ts");
    this.#catalog = Catalog.open(() => ensureHome(this.options), process.env.DATABASE_URL || undefined);
    const catalog = await this.#catalog;
    if (this.options.demo) await (await import("../catalog/demo.ts")).loadDemo(catalog);
    return catalog;
  }

  async close(): Promise<void> {
    await this.#filled?.catch(() => undefined);
    await (await this.#catalog?.catch(() => undefined))?.close();
  }
}
