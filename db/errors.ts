import { messageOf, systemCode, TidegateError } from "../src/errors.ts";

/**
 * Turns a failure of the database into a TidegateError whose message leaves out the SQL.
 * Any other error is returned unchanged.
 */
export function asCatalogError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof TidegateError) return error;
  // Drizzle wraps the error of a failed query in an error that holds the query's SQL and parameters.
  const isQueryError = "query" in error && "params" in error;
  const cause = isQueryError && error.cause ? error.cause : error;
  const isDatabaseError =
    isQueryError ||
    error.name === "PostgresError" ||
    /^(CONNECT|ECONN|ENOTFOUND|EAI_AGAIN)/.test(systemCode(error) ?? "");
  if (cause instanceof TidegateError) return cause;
  if (!isDatabaseError) return error;
  // A system error is named by its code, such as ECONNREFUSED, because its message may be empty.
  const reason = systemCode(cause)?.startsWith("E") ? systemCode(cause) : messageOf(cause);
  return new TidegateError(
    "SOURCE_FAILED",
    `The catalog's database failed (${reason}). If DATABASE_URL is set, check that its server runs, and that its user may create the schema tidegate.`,
  );
}
