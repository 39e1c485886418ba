import { GraphQLError } from "graphql";
import { handleStreamOrSingleExecutionResult, type Plugin } from "graphql-yoga";
import { asCatalogError } from "../../db/errors.ts";
import { TidegateError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { log } from "../log.ts";

const recoded = (error: GraphQLError, message: string, code: string, reason?: string): GraphQLError =>
  new GraphQLError(message, {
    nodes: error.nodes,
    path: error.path,
    extensions: { ...error.extensions, code, ...(reason && { reason }) },
  });

/** Yoga's refusal. It takes an upload of unstated length that runs over for a malformed one. */
const isLargeBody = ({ message, extensions: { code } }: GraphQLError): boolean =>
  code === "REQUEST_ENTITY_TOO_LARGE" || (code === "BAD_REQUEST" && message.endsWith("Request body too large"));

const largeBody = (): GraphQLError =>
  new GraphQLError(
    `The request's size is above the limit of ${LIMITS.requestBytes / 2 ** 20} MiB. Send less at once, or give a large file by its path or address.`,
    { extensions: { code: "LIMIT_EXCEEDED", http: { status: 413 } } },
  );

/** Shows our own errors with their codes, and hides all others, whose text may hold paths or SQL. */
export function maskError(error: unknown): GraphQLError {
  if (error instanceof GraphQLError && isLargeBody(error)) return largeBody();
  const cause = asCatalogError(error instanceof GraphQLError ? error.originalError : error);
  const located = error instanceof GraphQLError ? error : new GraphQLError("");
  if (cause instanceof TidegateError)
    return recoded(located, cause.message, cause.code, cause.reason === "TOO_COSTLY" ? cause.reason : undefined);
  if (cause === undefined || cause instanceof GraphQLError) return located;
  if (!(cause instanceof Error && cause.name === "AbortError")) log.error({ err: cause }, "request failed");
  return recoded(located, "The gateway failed. Its log has the cause.", "INTERNAL_SERVER_ERROR");
}

/** Variables of the wrong type are bad input too, but GraphQL gives them no code. */
export const codeVariableErrors: Plugin = {
  onExecute: () => ({
    onExecuteDone: (payload) =>
      handleStreamOrSingleExecutionResult(payload, ({ result, setResult }) => {
        if (result.data !== undefined || !result.errors) return;
        setResult({ errors: result.errors.map((error) => recoded(error, error.message, "BAD_INPUT")) });
      }),
  }),
};
