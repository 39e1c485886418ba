import { TidegateError } from "../../errors.ts";
import type { RunContext } from "./context.ts";
// A number takes about this many times as long to work out and send as a value takes to read.
export const COST_OF_RESULT = 1000;

export function checkCost(cost: number, { maxCost = Infinity }: RunContext): void {
  if (cost <= maxCost) return;
  const [asked, most] = [cost, maxCost].map((amount) => amount.toLocaleString("en"));
  throw new TidegateError(
    "LIMIT_EXCEEDED",
    `The question's cost, ${asked}, is above the limit of ${most}. Submit it as a job, with a mutation such as submitFetch, or ask for less.`,
    { reason: "TOO_COSTLY" },
  );
}
