import { promisify } from "node:util";
import { gunzip, inflate } from "node:zlib";
import { CookieJar } from "tough-cookie";
import { type Dispatcher, request } from "undici";
import { messageOf, systemCode, TidegateError } from "../../errors.ts";
import type { SourceAccess } from "../access.ts";
import { dispatcherFor } from "./dispatchers.ts";
import { type Reply, ServerFault } from "./faults.ts";
import { authorizationFor } from "./logins.ts";

export interface Asking {
  headers?: Record<string, string>;
  /** After any decompression. */
  maxBytes: number;
}

// However steadily a reply trickles in, it gets this many timeouts in all.
const TIMEOUTS_PER_REPLY = 10;
const MOST_REDIRECTS = 12;
const ERROR_BYTES = 100_000;
const DECODERS = { gzip: promisify(gunzip), "x-gzip": promisify(gunzip), deflate: promisify(inflate) };

// Earthdata's login leaves a cookie that spares later requests the trip.
const cookies = new CookieJar();

const tooLong = (maxBytes: number): TidegateError =>
  new TidegateError(
    "LIMIT_EXCEEDED",
    `the server's reply is longer than the ${maxBytes.toLocaleString("en")} bytes allowed for it.`,
  );

async function bodyOf({ statusCode, headers, body }: Dispatcher.ResponseData, maxBytes: number): Promise<Buffer> {
  const isWanted = statusCode < 300;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    if (isWanted && Math.max(length, Number(headers["content-length"] ?? 0)) > maxBytes) throw tooLong(maxBytes);
    if (!isWanted && length > ERROR_BYTES) break;
  }
  const bytes = Buffer.concat(chunks);
  const encoding = String(headers["content-encoding"]).toLowerCase();
  if (!Object.hasOwn(DECODERS, encoding) || length === 0 || statusCode === 206) return bytes;
  return DECODERS[encoding as keyof typeof DECODERS](bytes, {
    maxOutputLength: isWanted ? maxBytes : ERROR_BYTES,
  }).catch((error: unknown) => {
    if (!isWanted) return Buffer.alloc(0);
    throw systemCode(error) === "ERR_BUFFER_TOO_LARGE" ? tooLong(maxBytes) : error;
  });
}

function networkFault(error: unknown, seconds: number): TidegateError {
  if (error instanceof TidegateError) return error;
  const code = systemCode(error) ?? (error instanceof Error ? error.name : "");
  if (/TIMEOUT/i.test(code)) {
    const cause =
      code === "UND_ERR_CONNECT_TIMEOUT"
        ? "no connection could be made in 10 s"
        : `the server was silent for ${seconds} s, or too slow. TIDEGATE_TIMEOUT gives it longer`;
    return new ServerFault(`${cause}.`, { isTransient: true, retries: 0 });
  }
  if (code === "ENOTFOUND")
    return new ServerFault("there is no host of that name. Check the address.", { isTransient: true, retries: 0 });
  const retries = /CERT|SSL|TLS|SIGNATURE/.test(code) ? 0 : undefined;
  return new ServerFault(`the connection failed (${messageOf(error) || code}).`, { isTransient: true, retries });
}

/** One GET, through its redirects. The address rule, logins and cookies are applied anew at each hop. */
export async function exchange(first: URL, { headers = {}, maxBytes }: Asking, access: SourceAccess): Promise<Reply> {
  const seconds = access.http.timeoutSeconds;
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(
    () => stop.abort(new DOMException("too slow", "TimeoutError")),
    Math.min(TIMEOUTS_PER_REPLY * seconds * 1000, 2 ** 31 - 1),
  );
  access.signal?.addEventListener("abort", abort);
  try {
    for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      access.signal?.throwIfAborted();
      // A redirect from https to http must not uncover a login.
      const authorization =
        first.protocol === "https:" && url.protocol !== "https:" ? undefined : authorizationFor(url);
      const cookie = cookies.getCookieStringSync(url.href) || undefined;
      const response = await request(url, {
        dispatcher: await dispatcherFor(url, access.permissions.hosts),
        headers: {
          "user-agent": "Tidegate",
          "accept-encoding": headers.range ? "identity" : "gzip",
          authorization,
          cookie,
          ...headers,
        },
        headersTimeout: seconds * 1000,
        bodyTimeout: seconds * 1000,
        signal: stop.signal,
      });
      for (const line of [response.headers["set-cookie"] ?? []].flat())
        cookies.setCookieSync(line, url.href, { ignoreError: true });
      const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
      const reply = { url, status: response.statusCode, header, body: await bodyOf(response, maxBytes) };
      const location = header("location");
      if (![301, 302, 303, 307, 308].includes(reply.status) || location === undefined) return reply;
      if (!URL.canParse(location, url.href) || !/^https?:$/.test(new URL(location, url).protocol)) {
        throw new ServerFault("the server redirects to an address that is not http or https.");
      }
      url = new URL(location, url);
    }
    throw new ServerFault("the server redirects in circles, as some do when a login is missing or wrong.");
  } catch (error) {
    access.signal?.throwIfAborted();
    throw networkFault(error, seconds);
  } finally {
    clearTimeout(timer);
    access.signal?.removeEventListener("abort", abort);
  }
}
