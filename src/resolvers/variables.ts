import type { Timeline } from "../cf/timeline.ts";
import { ownPeriods, type Period } from "../engine/periods.ts";
import { type VariableInfo, variableId } from "../engine/variable.ts";
import type { Context } from "./context.ts";

export async function timelineOf(info: VariableInfo, context: Context): Promise<Timeline | undefined> {
  return (await context.variables.load(variableId(info))).timeline;
}

export async function timesOf(
  info: VariableInfo,
  { from, to }: { from?: string; to?: string },
  context: Context,
): Promise<Period[]> {
  const timeline = await timelineOf(info, context);
  return timeline ? ownPeriods(timeline, from, to) : [];
}
