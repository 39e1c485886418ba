import { badInput } from "../../errors.ts";
import { uniteRegions } from "../regions/select-regions.ts";
import type { TimeSelector } from "../time/periods.ts";
import type { Question } from "./plan.ts";

export type TotalKind = "PER_PERIOD" | "PER_REGION";

/**
 * Returns the questions whose answers are the rows of totals: the question over the whole time, over the union of its
 * regions, and, if both kinds are asked for, over both.
 */
export async function totalQuestions(
  question: Question,
  kinds: TotalKind[],
): Promise<{ kinds: TotalKind[]; question: Question }[]> {
  const isPerPeriod = kinds.includes("PER_PERIOD");
  const isPerRegion = kinds.includes("PER_REGION");
  if (isPerRegion && question.time?.bins) throw badInput("Bins have no total per region. Add a bin that spans them.");
  if (isPerPeriod && question.regions.some(({ name }) => name === "all"))
    throw badInput('A region is called "all", as the totals per period are. Give it another label, or leave them out.');
  const time: TimeSelector = { ...question.time, step: "ALL" };
  const totals: Awaited<ReturnType<typeof totalQuestions>> = [];
  if (isPerRegion) totals.push({ kinds: ["PER_REGION"], question: { ...question, time } });
  if (isPerPeriod) {
    const regions = [await uniteRegions(question.regions, "all")];
    totals.push({ kinds: ["PER_PERIOD"], question: { ...question, regions } });
    if (isPerRegion) totals.push({ kinds: ["PER_PERIOD", "PER_REGION"], question: { ...question, regions, time } });
  }
  return totals;
}
