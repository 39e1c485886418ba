import { LRUCache } from "lru-cache";
import { getProxyForUrl } from "proxy-from-env";
import { Agent, type Dispatcher, ProxyAgent } from "undici";
import { getOrCreate } from "../../arrays.ts";
import { badInput, TidegateError } from "../../errors.ts";
import { checkLiteral, guardedLookup, isExempt } from "./address-rule.ts";

const CONNECT_TIMEOUT_MS = 10_000;

// The key includes the allowed hosts, so that a connection is never reused by a caller with other permissions.
const dispatchers = new LRUCache<string, Dispatcher>({ max: 200, dispose: (dispatcher) => void dispatcher.close() });

/** A proxy makes the connection itself, so all that can be checked is how the name resolves on this machine. */
function checkBeforeProxy(url: URL, hosts: readonly string[]): Promise<void> {
  return new Promise((resolve, reject) =>
    guardedLookup(url, hosts)(url.hostname, { all: true }, (error) =>
      error instanceof TidegateError ? reject(error) : resolve(),
    ),
  );
}

/**
 * Returns the dispatcher for a request: the proxy that the environment names, or else a direct connection. Private
 * addresses are refused unless they are in `allowedHosts`, or that list is undefined.
 */
export async function dispatcherFor(url: URL, allowedHosts: readonly string[] | undefined): Promise<Dispatcher> {
  const hosts = isExempt(url, allowedHosts) ? undefined : allowedHosts;
  if (hosts) checkLiteral(url, hosts);
  const proxy = getProxyForUrl(url.href);
  if (!proxy) {
    const connect = { timeout: CONNECT_TIMEOUT_MS, autoSelectFamily: true, lookup: hosts && guardedLookup(url, hosts) };
    return getOrCreate(dispatchers, hosts ? `${url.origin} ${hosts}` : "any", () => new Agent({ connect }));
  }
  if (!/^https?:\/\//.test(proxy) || !URL.canParse(proxy))
    throw badInput("the proxy that the environment names is not an http:// or https:// address.");
  if (hosts) await checkBeforeProxy(url, hosts);
  return getOrCreate(
    dispatchers,
    `proxy ${proxy}`,
    () => new ProxyAgent({ uri: proxy, proxyTunnel: false, connectTimeout: CONNECT_TIMEOUT_MS }),
  );
}
