import { badInput } from "../../errors.ts";
import type { RunContext } from "../reading/context.ts";
import { unite } from "../regions/select-regions.ts";
import { type FetchResult, fetchSeries, type Question } from "./fetch.ts";

export type TotalKind = "PER_PERIOD" | "PER_REGION";

/** The same question over the union of its regions, over all its time, or both. Each is called "all". */
export async function fetchTotals(question: Question, margins: TotalKind[], run: RunContext): Promise<FetchResult[]> {
  const [isPerPeriod, isPerRegion] = [margins.includes("PER_PERIOD"), margins.includes("PER_REGION")];
  if (isPerRegion && question.time?.bins) throw badInput("Bins have no total per region. Add a bin that spans them.");
  if (isPerPeriod && question.regions.some(({ name }) => name === "all"))
    throw badInput('A region is called "all", as the totals per period are. Give it another label, or leave them out.');
  const regions = isPerPeriod ? [await unite(question.regions, "all")] : undefined;
  const time = isPerRegion ? { ...question.time, step: "ALL" as const } : undefined;
  const results: FetchResult[] = [];
  for (const change of [time && { time }, regions && { regions }, time && regions && { time, regions }])
    if (change) results.push(await fetchSeries({ ...question, ...change }, run));
  return results;
}
