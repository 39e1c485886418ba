import { TidegateError } from "../../errors.ts";
import type { RunContext } from "./context.ts";

/** Computing and sending one number of a result takes about as long as reading this many values. */
export const COST_OF_RESULT = 1000;

/** Throws if a question's cost is above the limit that its caller has set. */
export function checkCost(cost: number, { maxCost = Infinity }: RunContext): void {
  if (cost <= maxCost) return;
  const format = (amount: number): string => amount.toLocaleString("en");
  throw new TidegateError(
    "LIMIT_EXCEEDED",
    `The question's cost, ${format(cost)}, is above the limit of ${format(maxCost)}. Submit it as a job, with a mutation such as submitFetch, or ask for less.`,
    { reason: "TOO_COSTLY" },
  );
}
