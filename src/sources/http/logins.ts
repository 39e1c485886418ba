import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { badInput } from "../../errors.ts";
import { hostAndPort } from "./address-rule.ts";

interface Login {
  /** The server that the login is for, as HOST, HOST:PORT or *.DOMAIN. */
  host: string;
  /** The user name. It is undefined if the secret is a bearer token. */
  user?: string;
  secret: string;
}

const EARTHDATA = "urs.earthdata.nasa.gov";

function loginsFromEnvironment(): Login[] {
  const { TIDEGATE_LOGINS: list = "", EARTHDATA_USERNAME: user, EARTHDATA_PASSWORD: secret } = process.env;
  const logins = list
    .split(/\s+/)
    .filter(Boolean)
    .map((entry, index): Login => {
      const [, host, name, password] = /^([^=]+)=([^:]+):(.+)$/.exec(entry) ?? [];
      if (!host)
        throw badInput(`entry ${index + 1} of TIDEGATE_LOGINS is not HOST=USER:PASSWORD or HOST=bearer:TOKEN.`);
      return { host, user: name.toLowerCase() === "bearer" ? undefined : name, secret: password };
    });
  return user && secret ? [...logins, { host: EARTHDATA, user, secret }] : logins;
}

function readNetrc(): string {
  const paths = process.env.NETRC ? [process.env.NETRC] : [".netrc", "_netrc"].map((name) => join(homedir(), name));
  for (const path of paths) {
    try {
      return readFileSync(path, "utf8");
    } catch {
      // A missing file is normal: most users have no .netrc.
    }
  }
  return "";
}

/** Reads the logins in .netrc. The file's `default` entry is ignored, since it would send a password to any host. */
function loginsFromNetrc(): Login[] {
  // Comments and macro definitions are removed first, since they may contain the keywords.
  const text = readNetrc()
    .replaceAll("\r", "")
    .replace(/^\s*#.*$/gm, "")
    .replace(/^\s*macdef\s[\s\S]*?(\n\n|(?![\s\S]))/gm, "");
  const words = (text.match(/"(?:[^"\\]|\\.)*"|\S+/g) ?? []).map((word) =>
    word.startsWith('"') ? word.slice(1, -1).replace(/\\(.)/g, "$1") : word,
  );
  const entries: Record<string, string>[] = [];
  for (let i = 0; i < words.length; i++) {
    const key = words[i];
    if (key === "machine" || key === "default") entries.push({});
    if (entries.length > 0 && ["machine", "login", "password", "account"].includes(key))
      entries[entries.length - 1][key] = words[++i];
  }
  return entries.flatMap(({ machine, login, password }) =>
    machine && password ? [{ host: machine, user: login, secret: password }] : [],
  );
}

const allLogins = (): Login[] => [...loginsFromEnvironment(), ...loginsFromNetrc()];

const encodeBasic = ({ user, secret }: Login): string => Buffer.from(`${user}:${secret}`).toString("base64");

/** Returns the Authorization header for a URL, if the user has a login for its host. */
export function authorizationFor(url: URL): string | undefined {
  const matchesHost = (host: string): boolean =>
    host === url.hostname ||
    host === hostAndPort(url) ||
    (host.startsWith("*.") && url.hostname.endsWith(host.slice(1)));
  const login = allLogins().find(({ host }) => matchesHost(host.toLowerCase()));
  if (!login || (login.host === EARTHDATA && url.protocol !== "https:")) return undefined;
  return login.user === undefined ? `Bearer ${login.secret}` : `Basic ${encodeBasic(login)}`;
}

/** Removes all known passwords and tokens from a text. Some servers quote the request in their error messages. */
export const withoutSecrets = (text: string): string =>
  allLogins()
    .flatMap((login) => [encodeBasic(login), login.secret, encodeURIComponent(login.secret)])
    .reduce((cleaned, secret) => cleaned.replaceAll(secret, "…"), text);
