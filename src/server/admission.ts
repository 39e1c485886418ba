import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** As a Bearer header; or, for programs that can only open an address, as a Basic password or the parameter token. */
export function bearsToken({ headers }: IncomingMessage, token: string, url?: URL): boolean {
  const [, scheme = "", given = ""] = /^(Bearer|Basic)\s+(.+)$/i.exec(headers.authorization ?? "") ?? [];
  const password = Buffer.from(given, "base64")
    .toString()
    .replace(/^[^:]*:/, "");
  const offered = /bearer/i.test(scheme) ? [given.trim()] : url ? [password, url.searchParams.get("token") ?? ""] : [];
  return offered.some((text) => timingSafeEqual(digest(text), digest(token)));
}

/** Each proxy appends the address that it saw. What stands before theirs is the client's own word, and is not believed. */
export function clientAddress({ headers, socket }: IncomingMessage, proxies: number): string {
  const forwarded = proxies > 0 ? String(headers["x-forwarded-for"] ?? "").split(",") : [];
  return forwarded.at(-proxies)?.trim() || (socket.remoteAddress ?? "");
}

/** Each client has a minute's worth of requests, which fills up again steadily. */
export class RateLimit {
  readonly #perMinute: number;
  readonly #clients = new LRUCache<string, { left: number; at: number }>({ max: 100_000 });

  constructor(perMinute: number) {
    this.#perMinute = perMinute;
  }

  /** Seconds to wait; 0 where the request may go ahead. */
  take(client: string): number {
    const now = performance.now();
    const { left = this.#perMinute, at = now } = this.#clients.get(client) ?? {};
    const refilled = Math.min(this.#perMinute, left + ((now - at) * this.#perMinute) / 60_000);
    this.#clients.set(client, { left: refilled < 1 ? refilled : refilled - 1, at: now });
    return refilled < 1 ? Math.ceil(((1 - refilled) * 60) / this.#perMinute) : 0;
  }
}

/** The pages that are named may read, but none may borrow a visitor's cookies. */
export function allowOrigin(
  { headers: { origin } }: IncomingMessage,
  response: ServerResponse,
  origins: string[],
): void {
  if (!origins.includes("*")) response.setHeader("vary", "origin");
  if (!origin || !(origins.includes("*") || origins.includes(origin))) return;
  response.setHeader("access-control-allow-origin", origins.includes("*") ? "*" : origin);
  response.setHeader("access-control-allow-headers", "authorization, content-type, accept, if-none-match");
  response.setHeader("access-control-expose-headers", "etag, retry-after, tidegate-warnings");
  response.setHeader("access-control-max-age", "600");
}
