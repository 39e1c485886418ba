import { setTimeout as sleep } from "node:timers/promises";
import type { Catalog } from "../catalog/catalog.ts";
import { claimDueRefreshes } from "../catalog/refresh.ts";
import { messageOf } from "../errors.ts";
import { log } from "../log.ts";
import type { SourceAccess } from "../sources/access.ts";
import { withNewSession } from "../sources/access.ts";

const POLL_MS = 1000;

/**
 * Refreshes the datasets that have a schedule, until `access.signal` aborts. A slow refresh does not hold up the
 * others.
 */
export async function refreshOnSchedule(
  catalog: Catalog,
  access: SourceAccess & { signal: AbortSignal },
): Promise<void> {
  const running = new Map<string, Promise<unknown>>();
  while (!access.signal.aborted) {
    // A database that cannot be reached is ignored here, because queries already report it.
    for (const id of await claimDueRefreshes(catalog.db).catch(() => [])) {
      if (running.has(id)) continue;
      const logFailure = (error: unknown): void => {
        if (!access.signal.aborted) log.warn({ dataset: id, cause: messageOf(error) }, "refresh failed");
      };
      running.set(
        id,
        catalog
          .refreshDataset(id, { access: withNewSession(access) })
          .catch(logFailure)
          .finally(() => running.delete(id)),
      );
    }
    await sleep(POLL_MS, undefined, { signal: access.signal }).catch(() => {});
  }
  await Promise.all(running.values());
}
