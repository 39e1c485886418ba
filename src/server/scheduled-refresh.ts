import { setTimeout as sleep } from "node:timers/promises";
import type { Catalog } from "../catalog/catalog.ts";
import { claimDue } from "../catalog/refresh.ts";
import { messageOf } from "../errors.ts";
import { log } from "../log.ts";
import type { SourceAccess } from "../sources/access.ts";
import { withNewSession } from "../sources/access.ts";

const POLL_MS = 1000;

/** Refreshes the datasets that have a schedule, until `access.signal` aborts. One that is slow does not hold up the rest. */
export async function refreshOnSchedule(
  catalog: Catalog,
  access: SourceAccess & { signal: AbortSignal },
): Promise<void> {
  const running = new Map<string, Promise<unknown>>();
  while (!access.signal.aborted) {
    // While the database is away there is nothing to refresh, and queries report it.
    for (const id of await claimDue(catalog.db).catch(() => [])) {
      if (running.has(id)) continue;
      const report = (error: unknown): void => {
        if (!access.signal.aborted) log.warn({ dataset: id, cause: messageOf(error) }, "refresh failed");
      };
      running.set(
        id,
        catalog
          .refreshDataset(id, { access: withNewSession(access) })
          .catch(report)
          .finally(() => running.delete(id)),
      );
    }
    await sleep(POLL_MS, undefined, { signal: access.signal }).catch(() => {});
  }
  await Promise.all(running.values());
}
