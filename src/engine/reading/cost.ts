import { TidegateError } from "../../errors.ts";
import type { SourceAccess } from "../../sources/access.ts";

// A number takes about this many times as long to work out and send as a value takes to read.
export const COST_OF_RESULT = 1000;

export function checkCost(cost: number, { mostCost = Infinity }: SourceAccess): void {
  if (cost <= mostCost) return;
  const [asked, most] = [cost, mostCost].map((amount) => amount.toLocaleString("en"));
  throw new TidegateError(
    "LIMIT_EXCEEDED",
    `The question's cost, ${asked}, is above the limit of ${most}. Submit it as a job (submitFetch, submitSubset, submitMatch, submitCompare), or ask for less.`,
  );
}
