import { type Notice, quote, shortList } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { yieldToEventLoop } from "../../turns.ts";
import { scanInPieces } from "../reading/checkpoints.ts";
import type { ReadContext } from "../reading/context.ts";
import { addStep, EXCLUDED, emptySums, FIELDS, MEAN, MISSING, WEIGHT } from "../reading/partial-sums.ts";
import type { Reduction, ReductionOptions } from "../reading/reduction.ts";
import type { Region } from "../regions/region.ts";
import { type SumsStorage, storedOver } from "../sums/stored-sums.ts";
import { baselineOf } from "../time/baseline.ts";
import type { Period } from "../time/periods.ts";
import { type StepShares, stepShares } from "../time/step-shares.ts";
import type { TimelineCache } from "../time/timeline-cache.ts";
import { hasCells, type Variable, variableId } from "../variables/variable.ts";
import { amountFactor } from "./amounts.ts";
import { intoDirections, unitPartsOf } from "./direction-series.ts";
import { Distributions } from "./distributions.ts";
import { type Measure, measureKey, measureName, needsHistograms } from "./measures.ts";
import { asShare, type Series, statisticOf } from "./series.ts";

/** A variable laid over the regions of one question. */
export interface Laid {
  variable: Variable;
  regions: Region[];
  /** For a direction, that of its unit vector's eastward part. */
  reduction: Reduction;
  northward?: Reduction;
  maxMissingFraction: number;
  reading: ReadContext;
}

export async function reductionsOf(
  variable: Variable,
  regions: Region[],
  options: ReductionOptions,
  storage?: SumsStorage,
): Promise<Pick<Laid, "reduction" | "northward">> {
  const over = (part: Variable, how: ReductionOptions, which?: number): Promise<Reduction> =>
    storage && hasCells(part)
      ? storedOver({ ...storage, recipe: [...storage.recipe, which] }, part, regions, how)
      : part.over(regions, how);
  if (!variable.info.isDirection) return { reduction: await over(variable, options) };
  const [reduction, northward] = await Promise.all(
    unitPartsOf(variable).map((part, which) => over(part, { ...options, needsHistograms: false }, which)),
  );
  return { reduction, northward };
}

export type BareSeries = Omit<Series, "warnings">;

/** Returns the periods that each of a variable's steps enters. */
export function sharesOf({ sampling, timeline }: Variable, periods: Period[], cache?: TimelineCache): StepShares {
  const steps = sampling ?? timeline;
  return cache ? cache.stepShares(periods, steps) : stepShares(periods, steps);
}

async function readSeries(
  { variable, regions, reduction, maxMissingFraction, reading }: Laid,
  periods: Period[],
  shares: StepShares,
  measures: Measure[],
): Promise<BareSeries[]> {
  const count = regions.length;
  const sums = emptySums(periods.length * count);
  const filled = new Float64Array(periods.length);
  const distributions = needsHistograms(measures)
    ? new Distributions(measures, variable.info, shares, periods.length, count)
    : undefined;
  const amountOf = measures.some(({ kind }) => kind === "total")
    ? amountFactor({ ...variable, timeline: variable.sampling ?? variable.timeline })
    : undefined;
  const totals = new Float64Array(amountOf ? periods.length * count : 0);
  for await (const { step, sums: stepSums, histograms } of scanInPieces(
    reduction,
    [...shares.keys()].sort((a, b) => a - b),
    reading,
  )) {
    for (const { period, share, portion } of shares.get(step) ?? []) {
      addStep(sums, period, stepSums, share);
      filled[period] += share;
      if (histograms) distributions?.add(step, period, histograms, share);
      const amount = amountOf ? amountOf(step) * portion : 0;
      for (let r = 0; amountOf && r < count; r++)
        if (stepSums[r * FIELDS + WEIGHT] > 0) totals[period * count + r] += stepSums[r * FIELDS + MEAN] * amount;
    }
  }
  distributions?.finish();
  for (let slot = 0; slot < periods.length * count; slot++) {
    if (slot % 50_000 === 49_999) await yieldToEventLoop();
    const share = filled[Math.floor(slot / count)];
    // Time that no step fills is missing everywhere.
    sums[slot * FIELDS + MISSING] += 1 - share;
    if (share > 0) sums[slot * FIELDS + EXCLUDED] /= share;
  }
  const measured = new Map([...(distributions?.values ?? []), ["total", totals]]);
  return regions.map((region, index) => ({
    ...{ variable: variable.info, periods, maxMissingFraction, sums, measured, region, index, regionCount: count },
    coverage: reduction.coverage && asShare(reduction.coverage[index]),
    cellCount: reduction.cellCounts[index],
    classes: distributions?.classes[index],
  }));
}

/** Each mean, less the plain average of the same period's means in the baseline years. */
async function anomaliesOf(laid: Laid, series: BareSeries[], from: number, to: number): Promise<Float64Array> {
  const { periods, regionCount } = series[0];
  enforceLimit(
    "results",
    periods.length * (to - from + 1),
    "The number of periods × baseline years",
    "Ask for fewer periods, or a shorter baseline.",
  );
  const baseline = baselineOf(periods, from, to);
  enforceLimit(
    "results",
    baseline.periods.length * regionCount,
    "The number of regions × baseline periods",
    "Ask for fewer regions, or a shorter baseline.",
  );
  const past = await readSeries(
    { ...laid, reading: { ...laid.reading, advance: undefined } },
    baseline.periods,
    sharesOf(laid.variable, baseline.periods),
    [],
  );
  const anomalies = new Float64Array(periods.length * regionCount);
  const thin = new Set<string>();
  for (const [r, one] of series.entries()) {
    const [means, pastMeans] = [one, past[r]].map((of) => statisticOf(of, "mean"));
    for (const [p, counterparts] of baseline.counterparts.entries()) {
      const known = counterparts.flatMap((place) => pastMeans[place] ?? []);
      if (means[p] !== null && known.length < counterparts.length) thin.add(quote(one.region.name));
      anomalies[p * regionCount + r] = (means[p] ?? Number.NaN) - known.reduce((a, b) => a + b, 0) / known.length;
    }
  }
  if (thin.size > 0) {
    const message = `${variableId(laid.variable.info)} lacks some of the baseline years ${from} to ${to} in ${shortList([...thin], 5)}. Its anomalies rest on the others.`;
    laid.reading.warn({ code: "BASELINE_INCOMPLETE", message });
  }
  return anomalies;
}

export function placeWarnings({ variable, regions, reduction: { coverage, cellCounts } }: Laid): Notice[] {
  const names = (test: (index: number) => boolean): string =>
    shortList(
      regions.filter((region, index) => region.areaKm2 > 0 && test(index)).map(({ name }) => quote(name)),
      5,
    );
  const outside = names((index) => (coverage?.[index] ?? cellCounts[index]) === 0);
  const between = names((index) => !!coverage?.[index] && cellCounts[index] === 0);
  const id = variableId(variable.info);
  return [
    outside && {
      code: "OUTSIDE_DOMAIN",
      message: `${id} has no ${coverage ? "cells" : "stations"} in ${outside}. If it should, check that longitude comes before latitude.`,
    },
    between && {
      code: "NO_CELL_CENTER",
      message: `No cell of ${id} has its centre in ${between}. Weigh by area instead.`,
    },
  ].filter((notice) => notice !== "");
}

const ON_THE_CIRCLE = ["mean", "std_dev", "variance", "missing_fraction", "count", "coverage", "cell_count"];

async function directionSeries(
  laid: Laid,
  northward: Reduction,
  periods: Period[],
  shares: StepShares,
  measures: Measure[],
): Promise<BareSeries[]> {
  const series = await readSeries(laid, periods, shares, []);
  const [north] = await readSeries(
    { ...laid, reduction: northward, reading: { ...laid.reading, advance: undefined } },
    periods,
    shares,
    [],
  );
  intoDirections(series[0].sums, north.sums);
  const undefinedOnes = measures.filter(
    (measure) => measure.kind !== "filling" && !ON_THE_CIRCLE.includes(measureName(measure)),
  );
  for (const measure of undefinedOnes)
    series[0].measured.set(measureKey(measure), new Float64Array(periods.length * series.length).fill(Number.NaN));
  if (undefinedOnes.length > 0) {
    const message = `${variableId(laid.variable.info)} is a direction, so it has no ${shortList(undefinedOnes.map(measureName))}.`;
    laid.reading.warn({ code: "NOT_FOR_DIRECTIONS", message });
  }
  return series;
}

/** One variable's series, by region. */
export async function seriesOf(
  laid: Laid,
  periods: Period[],
  shares: StepShares,
  measures: Measure[],
): Promise<BareSeries[]> {
  if (laid.northward) return directionSeries(laid, laid.northward, periods, shares, measures);
  const series = await readSeries(laid, periods, shares, measures);
  for (const measure of measures) {
    if (measure.kind === "anomaly")
      series[0].measured.set(measureKey(measure), await anomaliesOf(laid, series, measure.from, measure.to));
  }
  return series;
}
