import { type LookupAddress, lookup } from "node:dns";
import type { LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import { badInput, TidegateError } from "../../errors.ts";

const portOf = (url: URL): string => url.port || (url.protocol === "https:" ? "443" : "80");

export const hostAndPort = (url: URL): string => `${url.hostname}:${portOf(url)}`;

/** HOST or HOST:PORT, spelled as a URL would spell it. */
export function parseHost(text: string): string {
  const bracketed = ipaddr.IPv6.isValid(text) ? `[${text}]` : text.replace(/^https?:\/\/|\/$/g, "");
  const [, host, port] = /^([^/@?#]+?)(:\d{1,5})?$/.exec(bracketed) ?? [];
  if (host === undefined || !URL.canParse(`http://${host}`)) throw badInput(`"${text}" is not a HOST or HOST:PORT.`);
  return new URL(`http://${host}`).hostname + (port ?? "");
}

const isNamed = (host: string, url: URL, hosts: readonly string[]): boolean =>
  hosts.includes(host) || hosts.includes(`${host}:${portOf(url)}`);

/** Whether the rule has nothing to say about this URL: there is none, or it names the host. */
export const isExempt = (url: URL, hosts: readonly string[] | undefined): boolean =>
  !hosts || isNamed(url.hostname, url, hosts);

function checkAddress(address: string, url: URL, hosts: readonly string[]): void {
  // An IPv4 address written inside an IPv6 one is judged as what it is.
  const parsed = ipaddr.process(address);
  if (parsed.range() === "unicast" || isNamed(parseHost(parsed.toString()), url, hosts)) return;
  throw new TidegateError(
    "FORBIDDEN",
    `${url.host} is a loopback or private address, which the API may not reach. Start the server with --allow-host ${hostAndPort(url)}, or use the command line.`,
  );
}

/** A literal address is never looked up, so it is judged here. */
export function checkLiteral(url: URL, hosts: readonly string[]): void {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (ipaddr.isValid(host)) checkAddress(host, url, hosts);
}

/** Judges the very addresses that the socket goes on to use, so that a name cannot change its answer in between. */
export const guardedLookup =
  (url: URL, hosts: readonly string[]): LookupFunction =>
  (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, addresses: LookupAddress[]) => {
      try {
        if (error) throw error;
        for (const { address } of addresses) checkAddress(address, url, hosts);
      } catch (refusal) {
        return done(refusal as Error, "", 0);
      }
      return options.all ? done(null, addresses) : done(null, addresses[0].address, addresses[0].family);
    });
