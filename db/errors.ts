import { messageOf, systemCode, TidegateError } from "../src/errors.ts";

/** A fault of the database as a coded error, without the SQL that met it. Any other error is left as it is. */
export function asCatalogError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof TidegateError) return error;
  const isQuery = "query" in error && "params" in error;
  const cause = isQuery && error.cause ? error.cause : error;
  const isDatabase =
    isQuery || error.name === "PostgresError" || /^(CONNECT|ECONN|ENOTFOUND|EAI_AGAIN)/.test(systemCode(error) ?? "");
  if (cause instanceof TidegateError) return cause;
  if (!isDatabase) return error;
  const reason = systemCode(cause)?.startsWith("E") ? systemCode(cause) : messageOf(cause);
  return new TidegateError(
    "SOURCE_FAILED",
    `The catalog's database failed (${reason}). If DATABASE_URL is set, check that its server runs, and that its user may create the schema tidegate.`,
  );
}
