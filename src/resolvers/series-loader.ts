import { groupBy } from "../arrays.ts";
import type { Region } from "../engine/regions/region.ts";
import type { Measure } from "../engine/statistics/measures.ts";
import type { Series } from "../engine/statistics/series.ts";
import type { Context } from "./context.ts";
import { answer, type FetchOptions } from "./fetch.ts";

export interface SeriesKey {
  region: Region;
  variable: string;
  options: FetchOptions;
  measures: Measure[];
}

/** Regions that ask the same of one variable are answered by one read. */
export async function loadSeries(keys: readonly SeriesKey[], context: Context): Promise<(Series | Error)[]> {
  const results = new Map<SeriesKey, Series | Error>();
  const questions = groupBy(keys, ({ variable, options }) => JSON.stringify([variable, options]));
  for (const group of questions.values()) {
    const { variable, options } = group[0];
    const regions = group.map(({ region }) => region);
    const result = await answer(
      [variable],
      regions,
      options,
      [...new Set(group.map((key) => key.measures))].flat(),
      context,
    ).catch((error: Error) => error);
    for (const [index, key] of group.entries())
      results.set(key, result instanceof Error ? result : result.series[index]);
  }
  return keys.map((key) => results.get(key) as Series | Error);
}
