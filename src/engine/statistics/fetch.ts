import { stepsWithin } from "../../cf/timeline.ts";
import { badInput, distinctNotices, type Notice } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import { startOf } from "../../units/calendar.ts";
import { checkFitSize, type Filling, fillGaps } from "../filling/filling.ts";
import { type RunContext, startReading } from "../reading/context.ts";
import { COST_OF_RESULT, checkCost } from "../reading/cost.ts";
import { checkedDepth, type Depth, levelsRead } from "../reading/depth.ts";
import type { Region } from "../regions/region.ts";
import { noteQuestion } from "../sums/noted-questions.ts";
import type { Store } from "../sums/store.ts";
import type { SumsStorage } from "../sums/stored-sums.ts";
import type { Period, TimeSelector } from "../time/periods.ts";
import type { StepShares } from "../time/step-shares.ts";
import { TimelineCache } from "../time/timeline-cache.ts";
import { atDepth } from "../variables/at-depth.ts";
import { type Provenance, SourceLog } from "../variables/provenance.ts";
import { timelinesOf } from "../variables/sky.ts";
import { requireReadable, type Variable, variableId, type Weighting } from "../variables/variable.ts";
import { type Mask, weighed } from "../variables/weighting.ts";
import { checkMeasure, type Measure, measureKey, needsHistograms, needsSpread } from "./measures.ts";
import type { Series } from "./series.ts";
import { type BareSeries, type Laid, placeWarnings, reductionsOf, seriesOf, sharesOf } from "./variable-series.ts";

export interface Question {
  variables: Variable[];
  regions: Region[];
  measures: Measure[];
  time?: TimeSelector;
  depth?: Depth;
  weighting?: Weighting;
  weightBy?: Variable;
  maskBy?: Mask;
  /** For filling gaps. */
  predictors?: Variable[];
  maxMissingFraction?: number;
  skipFailedSources?: boolean;
  /** Where weights and partial sums are kept between questions. */
  store?: Store;
}

export interface FetchResult {
  periods: Period[];
  variables: Variable[];
  /** By region, then by variable. */
  series: Series[];
  /** One for each variable, if filling was asked for. */
  fillings: Filling[];
  provenance: Provenance;
  warnings: Notice[];
}

function check({ variables, regions, measures, maxMissingFraction: most }: Question): void {
  if (variables.length === 0) throw badInput("Name at least one variable, as dataset/variable.");
  if (regions.length === 0) throw badInput("Select at least one region.");
  if (most !== undefined && !(most >= 0 && most <= 1))
    throw badInput(`maxMissingFraction is ${most}. Give a share from 0 to 1.`);
  variables.forEach(requireReadable);
  measures.forEach(checkMeasure);
}

/** Returns where a variable's sums are stored, or undefined if one that they depend on has no key, as an ad-hoc expression has not. */
function storageOf(
  { store, variables, weightBy, maskBy, depth }: Question,
  index: number,
  timelineCache: TimelineCache,
): SumsStorage | undefined {
  const used = [variables[index], weightBy, maskBy?.variable];
  if (!store || used.some((variable) => variable && variable.storeKey === undefined)) return undefined;
  const at = used.some((variable) => variable?.info.levelCount) && checkedDepth(depth);
  const recipe = [...used.map((variable) => variable?.storeKey), at || null, maskBy?.above, maskBy?.below];
  return { store, recipe, timelineCache };
}

export interface Cost {
  /** Cells × steps × levels. */
  values: number;
  /** Regions × variables × periods. */
  results: number;
  cost: number;
}

interface Plan extends Cost {
  periods: Period[];
  measures: Measure[];
  warnings: Notice[];
  laid: (Pick<Laid, "variable" | "reduction" | "northward"> & { shares: StepShares })[];
}

/** All that can be known of a question without reading a value. */
export async function planFetch(question: Question, run: RunContext): Promise<Plan> {
  check(question);
  const { regions, weighting = "AREA" } = question;
  const measures = [...new Map(question.measures.map((measure) => [measureKey(measure), measure])).values()];
  const warnings: Notice[] = [];
  const warn = (notice: Notice): void => void warnings.push(notice);
  const depth = checkedDepth(question.depth);
  // What weighs or masks is most often a map, for which a depth is not meant.
  const [weightBy, masking] = [question.weightBy, question.maskBy?.variable].map(
    (other) => other && atDepth(other, depth, () => {}),
  );
  const factors = { weighting, weightBy, maskBy: masking && { ...question.maskBy, variable: masking } };
  const deep = question.variables.map((variable) => atDepth(variable, depth, warn));
  const timelineCache =
    question.variables.find((variable) => variable.timelineCache)?.timelineCache ?? new TimelineCache();
  // A variable without steps of its own can be weighed only once the periods are known.
  const placed = deep.map((variable) => (variable.during ? variable : weighed(variable, factors)));
  const periods = timelineCache.planPeriods(question.time ?? {}, timelinesOf(placed, question.time ?? {}), warn);
  const variables = placed.map((variable) => (variable.during ? weighed(variable.during(periods), factors) : variable));
  for (const subject of [...variables, ...regions]) warnings.push(...subject.warnings);
  const size = periods.length * regions.length * variables.length;
  enforceLimit(
    "results",
    size,
    `The number of regions × variables × periods, ${size},`,
    "Ask for fewer at once, or for a longer step.",
  );

  const shares = variables.map((variable) => sharesOf(variable, periods, timelineCache));
  const options = { weighting, needsSpread: needsSpread(measures), needsHistograms: needsHistograms(measures) };
  const laid: Plan["laid"] = [];
  let values = 0;
  for (const [index, variable] of variables.entries()) {
    run.access.signal?.throwIfAborted();
    const reductions = await reductionsOf(variable, regions, options, storageOf(question, index, timelineCache));
    const levels = levelsRead(depth, question.variables[index].info.levelCount);
    const baselines = measures.flatMap((measure) =>
      measure.kind === "anomaly" ? [baselineSteps(variable, measure)] : [],
    );
    const steps = baselines.reduce((a, b) => a + b, shares[index].size);
    values += reductions.reduction.cellCounts.reduce((a, b) => a + b, 0) * steps * levels;
    laid.push({ ...reductions, variable, shares: shares[index] });
  }
  return { periods, measures, warnings, laid, values, results: size, cost: values + COST_OF_RESULT * size };
}

function baselineSteps({ timeline }: Variable, { from, to }: { from: number; to: number }): number {
  if (!timeline) return 0;
  const [first, end] = stepsWithin(timeline, {
    start: startOf(timeline.calendar, from),
    end: startOf(timeline.calendar, to + 1),
  });
  return end - first;
}

const METHOD =
  "Unless set otherwise: each cell and step is weighed by its exact area inside the region, on the WGS 84 ellipsoid, times its time inside the period, at the surface.";

/** Answers "these variables, by region and time". `onProgress` is told the steps read so far, and their total. */
export async function fetchSeries(question: Question, run: RunContext): Promise<FetchResult> {
  const { periods, measures, warnings, laid, cost } = await planFetch(question, run);
  const isFilling = measures.some(({ kind }) => kind === "filling");
  const predictors = (isFilling && question.predictors) || [];
  enforceLimit("predictors", predictors.length, "The number of predictors", "Choose the likeliest.");
  predictors.forEach(requireReadable);
  if (isFilling) checkFitSize(periods.length * question.regions.length, run);
  checkCost(cost, run);
  const { regions, maxMissingFraction = 1, weightBy, maskBy } = question;
  const total = laid.reduce((sum, { shares }) => sum + shares.size, 0);
  let done = 0;
  const advance = (steps: number): void => {
    done += steps;
    run.onProgress?.("Reading steps", done, total);
  };
  const log = new SourceLog();
  const reading = startReading({ ...run, onFileUsed: log.onFileUsed }, warnings, {
    skipFailed: question.skipFailedSources,
    advance,
  });
  const { warn } = reading;
  const byVariable: BareSeries[][] = [];
  for (const { shares, ...parts } of laid) {
    const own = { ...parts, regions, maxMissingFraction, reading };
    warnings.push(...placeWarnings(own));
    if (shares.size === 0 && periods.length > 0) {
      const message = `${variableId(own.variable.info)} has no steps in the periods asked for. If its source has grown, refresh the dataset.`;
      warn({ code: "OUTSIDE_TIME", message });
    }
    byVariable.push(await seriesOf(own, periods, shares, measures));
  }
  const known: BareSeries[][] = [];
  for (const whole of predictors) {
    const variable = whole.during?.(periods) ?? whole;
    const reductions = await reductionsOf(variable, regions, {
      weighting: "AREA",
      needsSpread: false,
      needsHistograms: false,
    });
    const [shares, quiet] = [sharesOf(variable, periods), { ...reading, advance: undefined }];
    checkCost(cost + shares.size * reductions.reduction.cellCounts.reduce((a, b) => a + b, 0), run);
    known.push(
      await seriesOf({ ...reductions, variable, regions, maxMissingFraction: 1, reading: quiet }, periods, shares, []),
    );
  }
  const fillings: Filling[] = [];
  for (const own of isFilling ? byVariable : []) {
    const others = known.filter(([other]) => variableId(other.variable) !== variableId(own[0].variable));
    fillings.push(await fillGaps(own, others, run.access, warn));
  }
  await noteQuestion(question);
  const distinct = distinctNotices(warnings);
  const series = regions.flatMap((_, r) =>
    byVariable.map((ofVariable, v) => ({ ...ofVariable[r], variable: question.variables[v].info, warnings: distinct })),
  );
  const provenance = log.provenance([...question.variables, weightBy, maskBy?.variable, ...predictors], METHOD, {
    filled: isFilling ? fillings.map(({ fitted }) => fitted?.models[0].formula ?? "not filled").join("; ") : undefined,
    weighting: question.weighting,
    depth: question.depth,
    weightBy: weightBy && variableId(weightBy.info),
    maskBy: maskBy && { ...maskBy, variable: variableId(maskBy.variable.info) },
    maxMissingFraction: question.maxMissingFraction,
  });
  return { periods, variables: question.variables, series, warnings: distinct, fillings, provenance };
}
