import { distance } from "fastest-levenshtein";

export type ErrorCode = "BAD_INPUT" | "NOT_FOUND" | "CONFLICT" | "FORBIDDEN" | "LIMIT_EXCEEDED" | "SOURCE_FAILED";

/** A fault that the caller can act on. Its message names the cause and the cure, and is safe to show. */
export class TidegateError extends Error {
  readonly code: ErrorCode;
  /** Set where the fault is a server's or the network's, and says nothing of the file. */
  isTransient = false;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Something doubtful that did not stop the answer. */
export interface Notice {
  code: string;
  message: string;
  /** Set where it concerns only this variable of a dataset. */
  variable?: string;
}

export const badInput = (message: string): TidegateError => new TidegateError("BAD_INPUT", message);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of a system or driver error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Puts the file or field at fault before a coded error's message. */
export function withLocation(place: string, error: unknown): unknown {
  if (!(error instanceof TidegateError) || error.message.includes(place)) return error;
  return Object.assign(new TidegateError(error.code, `${place}: ${error.message}`, { cause: error }), {
    isTransient: error.isTransient,
  });
}

export const quote = (text: string): string => `"${text.length > 120 ? `${text.slice(0, 120)}…` : text}"`;

/** A list short enough for a message. */
export function shortList(items: readonly string[], most = 12): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function nearestNames(name: string, known: Iterable<string>): string[] {
  const wanted = name.slice(0, 200).toLowerCase();
  return Array.from(known, (other) => ({ other, edits: distance(wanted, other.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 4)
    .map(({ other }) => other);
}

export function notFound(kind: string, name: string, known: Iterable<string>, where = ""): TidegateError {
  const nearest = nearestNames(name, known).map(quote);
  const cure =
    nearest.length > 0 ? `The nearest names are ${nearest.join(", ")}.` : "There are none yet: add one first.";
  return new TidegateError("NOT_FOUND", `There is no ${kind} ${quote(name)}${where && ` in ${where}`}. ${cure}`);
}

export function distinctNotices(notices: Iterable<Notice>): Notice[] {
  return [...new Map(Array.from(notices, (notice) => [notice.message, notice])).values()];
}
