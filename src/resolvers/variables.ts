import type { Timeline } from "../cf/timeline.ts";
import type { Period } from "../engine/time/periods.ts";
import { type VariableInfo, variableId } from "../engine/variables/variable.ts";
import type { Context } from "./context.ts";

export async function timelineOf(info: VariableInfo, context: Context): Promise<Timeline | undefined> {
  return (await context.variables.load(variableId(info))).timeline;
}

export async function periodsOf(
  list: (timeline: Timeline, from: string | undefined, to: string | undefined) => Period[],
  info: VariableInfo,
  { from, to }: { from?: string; to?: string },
  context: Context,
): Promise<Period[]> {
  const timeline = await timelineOf(info, context);
  return timeline ? list(timeline, from, to) : [];
}
