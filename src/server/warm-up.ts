import { setTimeout as sleep } from "node:timers/promises";
import type { Catalog } from "../catalog/catalog.ts";
import { findDatasets } from "../catalog/datasets.ts";
import type { NotedQuestion } from "../engine/sums/noted-questions.ts";
import { log } from "../log.ts";
import { isRemote } from "../sources/address.ts";

const QUESTIONS = 3;
const MOST_MS = 2000;

const QUERY = `
  query ($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector, $depth: DepthSelector, $weighting: Weighting) {
    fetch(variables: $variables, regions: $regions, time: $time, depth: $depth, weighting: $weighting) {
      series { mean missingFraction }
    }
  }`;

/** Gives the reply to a request's body. */
type Ask = (body: string, signal: AbortSignal) => Promise<string>;

async function rehearse(catalog: Catalog, ask: Ask, signal: AbortSignal): Promise<void> {
  for (const question of (await catalog.store?.latestQuestions<NotedQuestion>(QUESTIONS)) ?? []) {
    const datasets = await findDatasets(
      catalog.db,
      question.variables.map((id) => id.split("/")[0]),
    );
    // Starting is no reason to call on somebody else's server.
    if (signal.aborted || datasets.some(({ definition }) => definition.sources.some(isRemote))) continue;
    const reply = await ask(JSON.stringify({ query: QUERY, variables: question }), signal);
    log.debug({ variables: question.variables, isAnswered: !reply.startsWith('{"errors"') }, "warmed up");
  }
}

/** Asks the latest questions again, so that the first caller finds regions and sums loaded and the code compiled. Never fails. */
export async function warmUp(catalog: Catalog, ask: Ask, stopping?: AbortSignal): Promise<void> {
  const stop = new AbortController();
  const signal = stopping ? AbortSignal.any([stop.signal, stopping]) : stop.signal;
  await Promise.race([
    Promise.allSettled([catalog.queue(), rehearse(catalog, ask, signal)]),
    sleep(MOST_MS, undefined, { signal }).catch(() => {}),
  ]);
  stop.abort();
}
