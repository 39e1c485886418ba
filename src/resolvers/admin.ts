import { TidegateError } from "../errors.ts";
import type { Context } from "./context.ts";

/** Throws a FORBIDDEN error unless the request carried the admin token. */
export function requireAdmin({ isAdmin }: Context): void {
  if (isAdmin) return;
  throw new TidegateError(
    "FORBIDDEN",
    'This needs the admin token. Send it as the header "Authorization: Bearer TOKEN"; it is in TIDEGATE_ADMIN_TOKEN, or the file admin-token in the home folder.',
  );
}

/**
 * Runs work that only an admin may request. The work may change the catalog, so the request's caches are cleared
 * afterwards.
 */
export async function asAdmin<Result>(context: Context, work: () => Promise<Result>): Promise<Result> {
  requireAdmin(context);
  const result = await work();
  context.clearCaches();
  return result;
}
