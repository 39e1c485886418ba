import { type LookupAddress, lookup } from "node:dns";
import type { LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import { badInput, TidegateError } from "../../errors.ts";

// A request made through the API may reach public hosts, but a loopback or private host only if the operator allows it.

const portOf = (url: URL): string => url.port || (url.protocol === "https:" ? "443" : "80");

export const hostAndPort = (url: URL): string => `${url.hostname}:${portOf(url)}`;

/** Normalises HOST or HOST:PORT to the form that it has in a URL, so that the two can be compared. */
export function parseHost(text: string): string {
  const normalized = ipaddr.IPv6.isValid(text) ? `[${text}]` : text.replace(/^https?:\/\/|\/$/g, "");
  const [, host, port] = /^([^/@?#]+?)(:\d{1,5})?$/.exec(normalized) ?? [];
  if (host === undefined || !URL.canParse(`http://${host}`)) throw badInput(`"${text}" is not a HOST or HOST:PORT.`);
  return new URL(`http://${host}`).hostname + (port ?? "");
}

const isListed = (host: string, url: URL, allowedHosts: readonly string[]): boolean =>
  allowedHosts.includes(host) || allowedHosts.includes(`${host}:${portOf(url)}`);

/** Whether a URL needs no check of its address, because all hosts are allowed or its host is listed. */
export const isExempt = (url: URL, allowedHosts: readonly string[] | undefined): boolean =>
  !allowedHosts || isListed(url.hostname, url, allowedHosts);

function checkAddress(address: string, url: URL, allowedHosts: readonly string[]): void {
  // An IPv4 address that is wrapped in an IPv6 address is checked as IPv4.
  const parsed = ipaddr.process(address);
  if (parsed.range() === "unicast" || isListed(parseHost(parsed.toString()), url, allowedHosts)) return;
  throw new TidegateError(
    "FORBIDDEN",
    `${url.host} is a loopback or private address, which the API may not reach. Start the server with --allow-host ${hostAndPort(url)}, or use the command line.`,
  );
}

/** Checks a URL whose host is an IP address. Such a host is never looked up, so `guardedLookup` does not see it. */
export function checkLiteral(url: URL, allowedHosts: readonly string[]): void {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (ipaddr.isValid(host)) checkAddress(host, url, allowedHosts);
}

/**
 * Makes a DNS lookup that refuses private addresses. The socket uses the very addresses that were checked, so a name
 * cannot resolve differently between the check and the connection.
 */
export const guardedLookup =
  (url: URL, allowedHosts: readonly string[]): LookupFunction =>
  (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, addresses: LookupAddress[]) => {
      try {
        if (error) throw error;
        for (const { address } of addresses) checkAddress(address, url, allowedHosts);
      } catch (refusal) {
        return done(refusal as Error, "", 0);
      }
      return options.all ? done(null, addresses) : done(null, addresses[0].address, addresses[0].family);
    });
