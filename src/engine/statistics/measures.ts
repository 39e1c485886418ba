import { badInput } from "../../errors.ts";
import type { Statistic } from "./series.ts";

/** Anything that a series can be asked for. A statistic follows from the partial sums; the others need more. */
export type Measure =
  | { kind: "statistic"; statistic: Statistic }
  | { kind: "total" }
  | { kind: "classes" }
  | { kind: "filling"; name: "filled" | "filled_std_error" | "was_filled" }
  | { kind: "quantile"; p: number }
  | { kind: "above"; threshold: number }
  | { kind: "anomaly"; from: number; to: number };

export const plain = (statistic: Statistic): Measure => ({ kind: "statistic", statistic });

export const DEFAULT_MEASURES: Measure[] = [plain("mean"), plain("missingFraction")];

export const FILLING_MEASURES = (["filled", "filled_std_error", "was_filled"] as const).map(
  (name): Measure => ({ kind: "filling", name }),
);

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Its column in a table. */
export function measureName(measure: Measure): string {
  if (measure.kind === "statistic") return snakeCase(measure.statistic);
  if (measure.kind === "filling") return measure.name;
  if (measure.kind === "quantile") return measure.p === 0.5 ? "median" : `quantile_${measure.p}`;
  return measure.kind === "above" ? `fraction_above_${measure.threshold}` : measure.kind;
}

export const measureKey = (measure: Measure): string =>
  measure.kind === "anomaly" ? `anomaly ${measure.from} ${measure.to}` : measureName(measure);

export const needsSpread = (measures: Measure[]): boolean =>
  measures.some(
    (measure) => measure.kind === "statistic" && ["min", "max", "stdDev", "variance"].includes(measure.statistic),
  );

export const needsHistograms = (measures: Measure[]): boolean =>
  measures.some(({ kind }) => kind === "classes" || kind === "quantile" || kind === "above");

const LONGEST_BASELINE = 1000;

export function checkMeasure(measure: Measure): void {
  if (measure.kind === "quantile" && !(measure.p >= 0 && measure.p <= 1))
    throw badInput(`The quantile ${measure.p} is out of range. Give a share from 0 to 1.`);
  if (
    measure.kind === "anomaly" &&
    !(measure.from <= measure.to && measure.to - measure.from < LONGEST_BASELINE && Math.abs(measure.from) < 100_000)
  ) {
    throw badInput(
      `The baseline ${measure.from} to ${measure.to} is no range of up to ${LONGEST_BASELINE} years. Give it as 1991 to 2020.`,
    );
  }
}
