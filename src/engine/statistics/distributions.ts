import { getOrCreate } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { Histogram } from "../reading/histogram.ts";
import { addToHistogram, totalWeight } from "../reading/histogram.ts";
import type { StepShares } from "../time/step-shares.ts";
import type { VariableInfo } from "../variables/stored-types.ts";
import { variableId } from "../variables/variable.ts";
import type { Statistic } from "./statistic.ts";

/**
 * Computes the statistics that need every distinct value: quantiles, shares above a threshold and class shares.
 * To save memory, a period's histograms are kept only until its last step has been added.
 */
export class Distributions {
  /** Each statistic's values by its key, running by period and then by region. */
  readonly values = new Map<string, Float64Array>();
  /** For each region, each class's share along the periods. */
  readonly classes: Map<number, Float64Array>[];
  readonly #statistics: Statistic[];
  readonly #info: VariableInfo;
  readonly #periodCount: number;
  readonly #lastStepOfPeriod: number[] = [];
  readonly #openPeriods = new Map<number, Histogram[]>();

  constructor(
    statistics: Statistic[],
    info: VariableInfo,
    shares: StepShares,
    periodCount: number,
    regionCount: number,
  ) {
    this.#statistics = statistics;
    this.#info = info;
    this.#periodCount = periodCount;
    this.classes = Array.from({ length: regionCount }, () => new Map());
    for (const [step, periods] of shares)
      for (const { period } of periods)
        this.#lastStepOfPeriod[period] = Math.max(step, this.#lastStepOfPeriod[period] ?? 0);
    for (const { definition, key } of statistics)
      if (definition.computation.from === "histogram")
        this.values.set(key, new Float64Array(periodCount * regionCount));
  }

  /** Adds one step's histograms, one for each region, to a period of which the step fills `share`. */
  add(step: number, period: number, histograms: Histogram[], share: number): void {
    const merged = getOrCreate(this.#openPeriods, period, () => histograms.map((): Histogram => new Map()));
    for (const [region, histogram] of histograms.entries())
      for (const [value, weight] of histogram) addToHistogram(merged[region], value, weight * share);
    if (step === this.#lastStepOfPeriod[period]) this.#closePeriod(period, merged);
  }

  /** Closes the periods that are still open because their last step turned out to be absent. */
  finish(): void {
    for (const [period, merged] of this.#openPeriods) this.#closePeriod(period, merged);
  }

  #closePeriod(period: number, histograms: Histogram[]): void {
    this.#openPeriods.delete(period);
    for (const [region, histogram] of histograms.entries()) {
      const total = totalWeight(histogram);
      if (!(total > 0)) continue;
      for (const { definition, parameters, key } of this.#statistics) {
        const { computation } = definition;
        if (computation.from === "histogram") {
          const values = this.values.get(key) as Float64Array;
          values[period * histograms.length + region] = computation.value(histogram, parameters);
        }
        if (computation.from === "classes")
          for (const [value, weight] of histogram) this.#sharesOfClass(region, value)[period] = weight / total;
      }
    }
  }

  #sharesOfClass(region: number, value: number): Float64Array {
    const classes = this.classes[region];
    const isWhole = value === (value | 0);
    if (!isWhole || classes.size > LIMITS.classes) {
      const cause = isWhole ? `has more than ${LIMITS.classes} values` : `holds ${value}`;
      throw badInput(
        `${variableId(this.#info)} ${cause}, so it is no map of classes. Ask for quantiles or the share above a threshold.`,
      );
    }
    return getOrCreate(classes, value, () => new Float64Array(this.#periodCount));
  }
}
