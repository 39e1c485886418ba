import { STATUS_CODES } from "node:http";
import { TidegateError } from "../../errors.ts";
import { decodeName } from "../text.ts";
import { withoutSecrets } from "./logins.ts";

export interface Reply {
  /** Where the redirects ended. */
  url: URL;
  status: number;
  header(name: string): string | undefined;
  body: Buffer;
}

/** A reply that cannot be used. */
export class ServerFault extends TidegateError {
  readonly status: number | undefined;
  /** How often it is worth asking again. */
  readonly retries: number;
  readonly retryAfterMs: number | undefined;

  constructor(
    message: string,
    details: Partial<Pick<ServerFault, "status" | "retries" | "isTransient" | "retryAfterMs">> = {},
  ) {
    super("SOURCE_FAILED", withoutSecrets(message));
    this.status = details.status;
    this.isTransient = details.isTransient ?? false;
    this.retries = details.retries ?? (this.isTransient ? 4 : 0);
    this.retryAfterMs = details.retryAfterMs;
  }
}

/** What a server says in a DAP error, an error page or plain text. */
export function serverMessage(body: Buffer): string {
  const text = decodeName(body.subarray(0, 100_000));
  const [, quoted] = /\bmessage\s*=\s*"((?:[^"\\]|\\.)*)/s.exec(text) ?? [];
  const [, tomcat] = /<b>message<\/b>(.{1,2000}?)<\/p>/is.exec(text) ?? [];
  const prose = (tomcat ?? text).replace(/<(style|script)\b[^<]*<\/\1>/gi, " ").replace(/<[^<>]*>/g, " ");
  return withoutSecrets(quoted?.replace(/\\(.)/g, "$1") ?? prose)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 400);
}

function retryAfterOf(reply: Reply): number | undefined {
  const text = reply.header("retry-after") ?? "";
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

export function faultOf(reply: Reply): ServerFault {
  const { status, url, body } = reply;
  const said = serverMessage(body);
  const needsLogin = status === 401 || (status === 403 && !/too (big|large)/i.test(said));
  const cure = needsLogin ? ` Check the login for ${url.hostname} in .netrc or TIDEGATE_LOGINS.` : "";
  return new ServerFault(
    `the server answered ${status} (${STATUS_CODES[status] ?? "unknown"})${said && `: "${said}"`}.${cure}`,
    {
      status,
      isTransient: [408, 425, 429, 502, 503, 504].includes(status),
      // 500 is how servers report a corrupt file, but also a passing hitch.
      retries: status === 500 ? 2 : undefined,
      retryAfterMs: retryAfterOf(reply),
    },
  );
}
