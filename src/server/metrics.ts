import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { Catalog } from "../catalog/catalog.ts";
import { countJobs, JOB_STATES } from "../catalog/jobs.ts";

/** Collects the metrics that one gateway reports to Prometheus. */
export class Metrics {
  readonly registry = new Registry();
  readonly #requests: Counter;
  readonly #seconds: Histogram;
  /** This is the number of requests that are being answered. */
  openRequests = 0;

  constructor(catalog: Catalog) {
    const registers = [this.registry];
    const countOpenRequests = (): number => this.openRequests;
    collectDefaultMetrics({ register: this.registry });
    this.#requests = new Counter({
      name: "tidegate_requests_total",
      help: "The number of HTTP requests that have ended.",
      labelNames: ["route", "status"],
      registers,
    });
    this.#seconds = new Histogram({
      name: "tidegate_request_seconds",
      help: "The duration of HTTP requests, in seconds.",
      labelNames: ["route"],
      buckets: [0.01, 0.05, 0.25, 1, 5, 30, 120],
      registers,
    });
    new Gauge({
      name: "tidegate_requests_open",
      help: "The number of HTTP requests that are being answered.",
      registers,
      collect() {
        this.set(countOpenRequests());
      },
    });
    new Gauge({
      name: "tidegate_jobs",
      help: "The number of jobs that have not expired, across all gateways.",
      labelNames: ["state"],
      registers,
      async collect() {
        const counts = await countJobs(catalog.db).catch(() => undefined);
        this.reset();
        // The series are absent only while the database is unreachable. Otherwise a state without jobs reports 0,
        // because an alert cannot compare with an absent series.
        if (!counts) return;
        for (const state of JOB_STATES) this.set({ state }, counts.find((count) => count.state === state)?.jobs ?? 0);
      },
    });
  }

  recordRequest(route: string, status: number, seconds: number): void {
    this.#requests.inc({ route, status });
    this.#seconds.observe({ route }, seconds);
  }
}
