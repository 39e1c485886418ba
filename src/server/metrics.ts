import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Catalog } from "../catalog/catalog.ts";
import { countJobs, JOB_STATES } from "../catalog/jobs.ts";

/** What one gateway tells Prometheus. */
export class Metrics {
  readonly registry = new Registry();
  readonly #requests: Counter;
  readonly #seconds: Histogram;
  /** Requests that are being answered. */
  open = 0;

  constructor(catalog: Catalog) {
    const [registers, self] = [[this.registry], this];
    collectDefaultMetrics({ register: this.registry });
    this.#requests = new Counter({
      name: "tidegate_requests_total",
      help: "HTTP requests.",
      labelNames: ["route", "status"],
      registers,
    });
    this.#seconds = new Histogram({
      name: "tidegate_request_seconds",
      help: "How long they took.",
      labelNames: ["route"],
      buckets: [0.01, 0.05, 0.25, 1, 5, 30, 120],
      registers,
    });
    new Gauge({
      name: "tidegate_requests_open",
      help: "Those that are being answered.",
      registers,
      collect() {
        this.set(self.open);
      },
    });
    new Gauge({
      name: "tidegate_jobs",
      help: "Jobs of all gateways that have not expired.",
      labelNames: ["state"],
      registers,
      async collect() {
        const counts = await countJobs(catalog.db).catch(() => undefined);
        this.reset();
        // An alert cannot compare with a series that is absent, so that is kept for when the database is away.
        for (const state of counts ? JOB_STATES : [])
          this.set({ state }, counts?.find((count) => count.state === state)?.jobs ?? 0);
      },
    });
  }

  note(route: string, status: number, seconds: number): void {
    this.#requests.inc({ route, status });
    this.#seconds.observe({ route }, seconds);
  }
}
