import type { Notice } from "../errors.ts";
import type { Period } from "./periods.ts";
import type { Region } from "./region.ts";
import { COUNT, GREATEST, LEAST, MEAN, MISSING, SPREAD, type Sums, WEIGHT } from "./sums.ts";
import type { VariableInfo } from "./variable.ts";

/** One variable over one region. */
export interface Series {
  region: Region;
  variable: VariableInfo;
  periods: Period[];
  coverage: number;
  cellCount: number;
  maxMissingFraction: number;
  /** Those of the whole question. */
  warnings: Notice[];
  /** Shared by the variable's series: this one's sums for period `p` start at `first + p * stride`. */
  sums: Sums;
  first: number;
  stride: number;
}

/** Sums of areas are good to about this share, so a smaller gap is none. */
export const ROUNDING = 1e-9;

export const asShare = (value: number): number => (value < ROUNDING ? 0 : value > 1 - ROUNDING ? 1 : value);

type Formula = (sums: Sums, at: number, series: Series) => number;

/** These have a value only where enough of the region and period has one. */
const OF_VALUES = {
  mean: (sums, at) => sums[at + MEAN],
  min: (sums, at) => sums[at + LEAST],
  max: (sums, at) => sums[at + GREATEST],
  stdDev: (sums, at) => Math.sqrt(sums[at + SPREAD] / sums[at + WEIGHT]),
  variance: (sums, at) => sums[at + SPREAD] / sums[at + WEIGHT],
  areaTotal: (sums, at, { region }) => sums[at + MEAN] * region.areaKm2,
  weightedSum: (sums, at) => sums[at + MEAN] * sums[at + WEIGHT],
} satisfies Record<string, Formula>;

/** These say how much there was, and so always have a value. */
const OF_PRESENCE = {
  missingFraction: (sums, at) => asShare(sums[at + MISSING]),
  count: (sums, at) => sums[at + COUNT],
  coverage: (_sums, _at, { coverage }) => coverage,
  cellCount: (_sums, _at, { cellCount }) => cellCount,
} satisfies Record<string, Formula>;

export type Statistic = keyof typeof OF_VALUES | keyof typeof OF_PRESENCE;

const FORMULAS: Record<Statistic, Formula> = { ...OF_VALUES, ...OF_PRESENCE };

export const STATISTICS = Object.keys(FORMULAS) as Statistic[];

export const DEFAULT_STATISTICS: Statistic[] = ["mean", "missingFraction"];

export const needsSpread = (statistics: Iterable<string>): boolean =>
  [...statistics].some((statistic) => ["min", "max", "stdDev", "variance"].includes(statistic));

/** A statistic along the series' periods. */
export function statisticOf(series: Series, statistic: Statistic): (number | null)[] {
  const { sums, first, stride } = series;
  const formula = FORMULAS[statistic];
  const isAlways = statistic in OF_PRESENCE;
  return series.periods.map((_, period) => {
    const at = first + period * stride;
    const hasValue = sums[at + WEIGHT] > 0 && sums[at + MISSING] <= series.maxMissingFraction + ROUNDING;
    return isAlways || hasValue ? formula(sums, at, series) : null;
  });
}
