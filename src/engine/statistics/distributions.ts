import { getOrCreate } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import { type Histogram, quantileOf, tally, totalWeight } from "../reading/histogram.ts";
import type { StepShares } from "../time/step-shares.ts";
import { type VariableInfo, variableId } from "../variables/variable.ts";
import { type Measure, measureKey } from "./measures.ts";

/** A stored 0.15 is not above 0.15, though as a float32, or as 15 × 0.01, it may be a last digit more. */
const isAbove = (value: number, threshold: number): boolean =>
  value - threshold > 4 * Number.EPSILON * Math.abs(threshold) && value !== Math.fround(threshold);

/** Quantiles, shares above a threshold and class shares. A period's histograms are kept only until its last step has come. */
export class Distributions {
  /** By measure, a number for each period and then region. */
  readonly values = new Map<string, Float64Array>();
  /** By region, each class's share along the periods. */
  readonly classes: Map<number, Float64Array>[];
  readonly #measures: Measure[];
  readonly #info: VariableInfo;
  readonly #periods: number;
  readonly #lastSteps: number[] = [];
  readonly #open = new Map<number, Histogram[]>();

  constructor(measures: Measure[], info: VariableInfo, shares: StepShares, periods: number, regions: number) {
    this.#measures = measures;
    this.#info = info;
    this.#periods = periods;
    this.classes = Array.from({ length: regions }, () => new Map());
    for (const [step, entered] of shares)
      for (const { period } of entered) this.#lastSteps[period] = Math.max(step, this.#lastSteps[period] ?? 0);
    for (const measure of measures)
      if (measure.kind === "quantile" || measure.kind === "above")
        this.values.set(measureKey(measure), new Float64Array(periods * regions));
  }

  add(step: number, period: number, histograms: Histogram[], share: number): void {
    const merged = getOrCreate(this.#open, period, () => histograms.map((): Histogram => new Map()));
    for (const [region, histogram] of histograms.entries())
      for (const [value, weight] of histogram) tally(merged[region], value, weight * share);
    if (step === this.#lastSteps[period]) this.#settle(period, merged);
  }

  /** For periods whose last step turned out to be absent. */
  finish(): void {
    for (const [period, merged] of this.#open) this.#settle(period, merged);
  }

  #settle(period: number, histograms: Histogram[]): void {
    this.#open.delete(period);
    for (const [region, histogram] of histograms.entries()) {
      const total = totalWeight(histogram);
      for (const measure of total > 0 ? this.#measures : []) {
        const values = this.values.get(measureKey(measure)) as Float64Array;
        const at = period * histograms.length + region;
        if (measure.kind === "quantile") values[at] = quantileOf(histogram, measure.p);
        if (measure.kind === "above")
          values[at] = totalWeight(histogram, (value) => isAbove(value, measure.threshold)) / total;
        if (measure.kind === "classes")
          for (const [value, weight] of histogram) this.#classOf(region, value)[period] = weight / total;
      }
    }
  }

  #classOf(region: number, value: number): Float64Array {
    const classes = this.classes[region];
    if (value !== (value | 0) || classes.size > LIMITS.classes) {
      const cause = value === (value | 0) ? `has more than ${LIMITS.classes} values` : `holds ${value}`;
      throw badInput(
        `${variableId(this.#info)} ${cause}, so it is no map of classes. Ask for quantiles or the share above a threshold.`,
      );
    }
    return getOrCreate(classes, value, () => new Float64Array(this.#periods));
  }
}
