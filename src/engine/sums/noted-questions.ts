import type { Question } from "../statistics/fetch.ts";
import { needsHistograms } from "../statistics/measures.ts";
import { variableId } from "../variables/variable.ts";
import { recipes } from "./stored-sums.ts";

/** The arguments of a fetch whose sums are stored. */
export interface NotedQuestion extends Pick<Question, "time" | "depth" | "weighting"> {
  variables: string[];
  regions: { set: string; names: string[] }[];
}

/** Only a question about a set's own regions is kept, so nobody's drawn polygons are. */
export async function noteQuestion(question: Question): Promise<void> {
  const { store, variables, regions, measures, time, depth, weighting } = question;
  const set = regions[0].origin?.set;
  if (!store || set === undefined || question.weightBy || question.maskBy || needsHistograms(measures)) return;
  if (!variables.every((variable) => recipes.has(variable))) return;
  if (!regions.every(({ origin }) => origin?.set === set && origin.members.length === 1)) return;
  await store.noteQuestion(
    variables[0].info.dataset,
    (): NotedQuestion => ({
      variables: variables.map(({ info }) => variableId(info)),
      regions: [{ set, names: regions.flatMap(({ origin }) => origin?.members ?? []) }],
      time,
      depth,
      weighting,
    }),
  );
}
