import type { Notice } from "../../errors.ts";
import {
  COUNT,
  EXCLUDED,
  FIELDS,
  GREATEST,
  LEAST,
  MEAN,
  MISSING,
  SPREAD,
  type Sums,
  WEIGHT,
} from "../reading/partial-sums.ts";
import type { Region } from "../regions/region.ts";
import type { Period } from "../time/periods.ts";
import type { VariableInfo } from "../variables/variable.ts";
import { FILLING_MEASURES, type Measure, measureKey, plain } from "./measures.ts";

/** One variable over one region. */
export interface Series {
  region: Region;
  variable: VariableInfo;
  periods: Period[];
  /** Left out for stations, which have no area. */
  coverage?: number;
  cellCount: number;
  maxMissingFraction: number;
  /** Those of the whole question. */
  warnings: Notice[];
  /** These two are shared by the variable's series, and run by period and then region. This one's region is `index`. */
  sums: Sums;
  measured: Map<string, Float64Array>;
  index: number;
  regionCount: number;
  /** Each class's share along the periods, if they were asked for. */
  classes?: Map<number, Float64Array>;
}

/** Sums of areas are good to about this share, so a smaller gap is none. */
export const ROUNDING = 1e-9;

export const asShare = (value: number): number => (value < ROUNDING ? 0 : value > 1 - ROUNDING ? 1 : value);

type Formula = (sums: Sums, at: number, series: Omit<Series, "warnings">) => number;

/** These have a value only where enough of the region and period has one. */
const OF_VALUES = {
  mean: (sums, at) => sums[at + MEAN],
  min: (sums, at) => sums[at + LEAST],
  max: (sums, at) => sums[at + GREATEST],
  stdDev: (sums, at) => Math.sqrt(sums[at + SPREAD] / sums[at + WEIGHT]),
  variance: (sums, at) => sums[at + SPREAD] / sums[at + WEIGHT],
  areaTotal: (sums, at, { region }) => sums[at + MEAN] * region.areaKm2 * (1 - sums[at + EXCLUDED]),
  weightedSum: (sums, at) => sums[at + MEAN] * sums[at + WEIGHT],
} satisfies Record<string, Formula>;

/** These say how much there was, and so always have a value. */
const OF_PRESENCE = {
  missingFraction: (sums, at) => asShare(sums[at + MISSING]),
  count: (sums, at) => sums[at + COUNT],
  coverage: (_sums, _at, { coverage }) => coverage ?? Number.NaN,
  cellCount: (_sums, _at, { cellCount }) => cellCount,
} satisfies Record<string, Formula>;

export type Statistic = keyof typeof OF_VALUES | keyof typeof OF_PRESENCE;

const FORMULAS: Record<Statistic, Formula> = { ...OF_VALUES, ...OF_PRESENCE };
const OF_AREA: Statistic[] = ["areaTotal", "weightedSum", "missingFraction", "coverage"];

export const STATISTICS = Object.keys(FORMULAS) as Statistic[];

/** The measures that take no arguments. */
export const NAMED_MEASURES = new Map<string, Measure>([
  ...STATISTICS.map((statistic): [string, Measure] => [statistic, plain(statistic)]),
  ["median", { kind: "quantile", p: 0.5 }],
  ["total", { kind: "total" }],
  ["classes", { kind: "classes" }],
  ...["filled", "filledStdError", "wasFilled"].map((name, i): [string, Measure] => [name, FILLING_MEASURES[i]]),
]);

export type Values = (number | null)[];

/** A number for each period. Unless `isAlways`, it is null where the series has no value, or too little of one. */
function along(
  series: Omit<Series, "warnings">,
  isAlways: boolean,
  valueAt: (slot: number, period: number) => number,
): Values {
  const { sums, index, regionCount } = series;
  const most = series.coverage === undefined ? Infinity : series.maxMissingFraction + ROUNDING;
  return series.periods.map((_, period) => {
    const slot = period * regionCount + index;
    const value =
      isAlways || (sums[slot * FIELDS + WEIGHT] > 0 && sums[slot * FIELDS + MISSING] <= most)
        ? valueAt(slot, period)
        : Number.NaN;
    return Number.isNaN(value) ? null : value;
  });
}

export function statisticOf(series: Omit<Series, "warnings">, statistic: Statistic): Values {
  if (series.coverage === undefined && OF_AREA.includes(statistic)) return series.periods.map(() => null);
  if (series.variable.isDirection && (statistic === "areaTotal" || statistic === "weightedSum"))
    return series.periods.map(() => null);
  const formula = FORMULAS[statistic];
  return along(series, statistic in OF_PRESENCE, (slot) => formula(series.sums, slot * FIELDS, series));
}

/** The measure must have been in the question. */
export function measureOf(series: Series, measure: Measure): Values {
  if (measure.kind === "statistic") return statisticOf(series, measure.statistic);
  const values = series.measured.get(measureKey(measure)) as Float64Array;
  return along(series, measure.kind === "filling", (slot) => values[slot]);
}

export const classShareOf = (series: Series, value: number): Values =>
  along(series, false, (_, period) => series.classes?.get(value)?.[period] ?? 0);

/** The classes present, by rising value. */
export const classesOf = ({ classes }: Series): number[] => [...(classes?.keys() ?? [])].sort((a, b) => a - b);
