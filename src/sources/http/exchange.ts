import { promisify } from "node:util";
import { gunzip, inflate } from "node:zlib";
import { CookieJar } from "tough-cookie";
import { type Dispatcher, request } from "undici";
import { messageOf, systemCode, TidegateError } from "../../errors.ts";
import type { SourceAccess } from "../access.ts";
import { dispatcherFor } from "./dispatchers.ts";
import { type Reply, ServerFault } from "./faults.ts";
import { authorizationFor } from "./logins.ts";

export interface RequestOptions {
  headers?: Record<string, string>;
  /** The longest reply that is accepted, measured after decompression. */
  maxBytes: number;
}

// A reply that keeps trickling in is given up after this many times the timeout.
const TIMEOUTS_PER_REPLY = 10;
const MAX_REDIRECTS = 12;
const MAX_ERROR_BYTES = 100_000;
const DECODERS = { gzip: promisify(gunzip), "x-gzip": promisify(gunzip), deflate: promisify(inflate) };

// Logging in to NASA Earthdata sets a cookie, which saves later requests the redirects to the login server.
const cookies = new CookieJar();

const replyTooLong = (maxBytes: number): TidegateError =>
  new TidegateError(
    "LIMIT_EXCEEDED",
    `the server's reply is longer than the ${maxBytes.toLocaleString("en")} bytes allowed for it.`,
  );

async function readBody({ statusCode, headers, body }: Dispatcher.ResponseData, maxBytes: number): Promise<Buffer> {
  const isSuccess = statusCode < 300;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    if (isSuccess && Math.max(length, Number(headers["content-length"] ?? 0)) > maxBytes) throw replyTooLong(maxBytes);
    if (!isSuccess && length > MAX_ERROR_BYTES) break;
  }
  const bytes = Buffer.concat(chunks);
  const encoding = String(headers["content-encoding"]).toLowerCase();
  // A byte range of a compressed stream (status 206) cannot be decompressed alone.
  if (!Object.hasOwn(DECODERS, encoding) || length === 0 || statusCode === 206) return bytes;
  return DECODERS[encoding as keyof typeof DECODERS](bytes, {
    maxOutputLength: isSuccess ? maxBytes : MAX_ERROR_BYTES,
  }).catch((error: unknown) => {
    if (!isSuccess) return Buffer.alloc(0);
    throw systemCode(error) === "ERR_BUFFER_TOO_LARGE" ? replyTooLong(maxBytes) : error;
  });
}

/** Turns an error from the network into a ServerFault that says whether to retry. */
function networkFault(error: unknown, timeoutSeconds: number): TidegateError {
  if (error instanceof TidegateError) return error;
  const code = systemCode(error) ?? (error instanceof Error ? error.name : "");
  if (/TIMEOUT/i.test(code)) {
    const cause =
      code === "UND_ERR_CONNECT_TIMEOUT"
        ? "no connection could be made in 10 s"
        : `the server was silent for ${timeoutSeconds} s, or too slow. TIDEGATE_TIMEOUT gives it longer`;
    return new ServerFault(`${cause}.`, { isTransient: true, retries: 0 });
  }
  if (code === "ENOTFOUND")
    return new ServerFault("there is no host of that name. Check the address.", { isTransient: true, retries: 0 });
  // A bad certificate will be just as bad on the next attempt.
  const retries = /CERT|SSL|TLS|SIGNATURE/.test(code) ? 0 : undefined;
  return new ServerFault(`the connection failed (${messageOf(error) || code}).`, { isTransient: true, retries });
}

/**
 * Sends one GET request and follows its redirects. Permissions, logins and cookies are applied afresh to each address.
 */
export async function exchange(
  firstUrl: URL,
  { headers = {}, maxBytes }: RequestOptions,
  access: SourceAccess,
): Promise<Reply> {
  const timeoutSeconds = access.http.timeoutSeconds;
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(
    () => controller.abort(new DOMException("too slow", "TimeoutError")),
    Math.min(TIMEOUTS_PER_REPLY * timeoutSeconds * 1000, 2 ** 31 - 1),
  );
  access.signal?.addEventListener("abort", abort);
  try {
    for (let url = firstUrl, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      access.signal?.throwIfAborted();
      // After a redirect from https to http, a login would travel unencrypted, so none is sent.
      const authorization =
        firstUrl.protocol === "https:" && url.protocol !== "https:" ? undefined : authorizationFor(url);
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
        headersTimeout: timeoutSeconds * 1000,
        bodyTimeout: timeoutSeconds * 1000,
        signal: controller.signal,
      });
      for (const line of [response.headers["set-cookie"] ?? []].flat())
        cookies.setCookieSync(line, url.href, { ignoreError: true });
      const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
      const reply = { url, status: response.statusCode, header, body: await readBody(response, maxBytes) };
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
    throw networkFault(error, timeoutSeconds);
  } finally {
    clearTimeout(timer);
    access.signal?.removeEventListener("abort", abort);
  }
}
