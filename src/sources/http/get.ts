import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import pLimit, { type LimitFunction } from "p-limit";
import { getOrCreate } from "../../arrays.ts";
import { LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { type Asking, exchange } from "./exchange.ts";
import { faultOf, type Reply, ServerFault } from "./faults.ts";

const REQUESTS_PER_HOST = 6;
// A request that takes longer gives up its turn, so that datasets that hang cannot hold all of a host's.
const LONGEST_TURN_MS = 3000;
const FIRST_WAIT_MS = 250;
const FAULTS_TO_GIVE_UP = 3;

const hostTurns = new LRUCache<string, LimitFunction>({ max: 1000 });

async function withRetries<Result>(attempt: () => Promise<Result>, access: SourceAccess): Promise<Result> {
  let patience = access.http.timeoutSeconds * 1000;
  for (let tries = 0; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ServerFault) || tries >= error.retries) throw error;
      // Jitter keeps requests that failed together from coming back together.
      const wait = error.retryAfterMs ?? FIRST_WAIT_MS * 2 ** tries * (0.5 + Math.random() / 2);
      patience -= wait;
      if (patience < 0 && error.retryAfterMs)
        throw new ServerFault(`${error.message} It asks for ${Math.ceil(wait / 1000)} s of rest.`, error);
      if (patience < 0) throw error;
      await sleep(wait, undefined, { signal: access.signal });
    }
  }
}

/**
 * Gets a URL and hands a successful reply to `read`. Passing faults are tried again, and so is a reply
 * for which `read` throws a ServerFault with retries.
 */
export function get<Result>(
  url: URL,
  access: SourceAccess,
  read: (reply: Reply) => Result,
  asking: Partial<Asking> = {},
): Promise<Result> {
  if (access.signal) setMaxListeners(0, access.signal);
  const own = access.http.stateOf(url.host);
  const attempt = async (): Promise<Result> => {
    const hostTurn = getOrCreate(hostTurns, url.host, () => pLimit(REQUESTS_PER_HOST));
    const reply = await new Promise<Reply>((resolve, reject) =>
      hostTurn(async () => {
        const settled = exchange(url, { maxBytes: LIMITS.replyBytes, ...asking }, access).then(resolve, reject);
        await Promise.race([settled, sleep(LONGEST_TURN_MS, undefined, { ref: false })]);
      }),
    );
    if (reply.status !== 200 && reply.status !== 206) throw faultOf(reply);
    return read(reply);
  };
  return own.limitRequests(async () => {
    // A server that is down would otherwise cost its full timeout for each of thousands of files.
    if (own.faultsInARow.length >= FAULTS_TO_GIVE_UP) throw own.faultsInARow[0];
    try {
      const result = await withRetries(attempt, access);
      own.faultsInARow = [];
      return result;
    } catch (error) {
      if (error instanceof ServerFault && error.isTransient) own.faultsInARow.push(error);
      throw error;
    }
  });
}
