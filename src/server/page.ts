import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { getOrCreate } from "../arrays.ts";
import { digestOf } from "../digest.ts";
import { packagePath } from "../package-root.ts";

const FILES = new Map([
  ["/", ["index.html", "text/html; charset=utf-8"]],
  ["/explorer.js", ["explorer.js", "text/javascript"]],
  ["/explorer.css", ["explorer.css", "text/css"]],
  ["/client.js", ["client.js", "text/javascript"]],
  ["/land.json", ["land.json", "application/json"]],
]);

// The page can reach nothing but its own gateway. Any site may frame it, for an embedded chart.
const POLICY = "default-src 'self'; img-src 'self' data: blob:; worker-src blob:; style-src 'self' 'unsafe-inline'";

const loaded = new Map<string, Promise<{ plain: Buffer; packed: Buffer; etag: string }>>();

export const isPagePath = (path: string): boolean => FILES.has(path);

/** The explorer's files, and the client for pages that have no bundler. */
export async function sendPage({ headers }: IncomingMessage, response: ServerResponse, path: string): Promise<void> {
  const [name, type] = FILES.get(path) as string[];
  const { plain, packed, etag } = await getOrCreate(loaded, name, async () => {
    const plain = await readFile(packagePath("dist", "web", name));
    return { plain, packed: await promisify(gzip)(plain), etag: `W/"${digestOf([plain.toString()])}"` };
  });
  const isPacked = /gzip/.test(headers["accept-encoding"] ?? "");
  response.appendHeader("vary", "accept-encoding");
  const own = {
    etag,
    "cache-control": "no-cache",
    "content-type": type,
    "content-security-policy": POLICY,
    ...(isPacked && { "content-encoding": "gzip" }),
  };
  if (headers["if-none-match"] === etag) response.writeHead(304, own).end();
  else response.writeHead(200, own).end(isPacked ? packed : plain);
}
