import { TidegateError } from "../errors.ts";
import type { Context } from "./context.ts";

/** Runs what only an admin may, which mostly changes the catalog. */
export async function asAdmin<Result>(context: Context, change: () => Promise<Result>): Promise<Result> {
  if (!context.isAdmin) {
    throw new TidegateError(
      "FORBIDDEN",
      'This needs the admin token. Send it as the header "Authorization: Bearer TOKEN"; it is in TIDEGATE_ADMIN_TOKEN, or the file admin-token in the home folder.',
    );
  }
  const result = await change();
  context.forget();
  return result;
}
