import type { Piscina } from "piscina";
import { range } from "../../arrays.ts";
import { type Notice, quote, shortList, TidegateError } from "../../errors.ts";
import { centroid, wrapLongitude } from "../../geometry/shape.ts";
import { enforceLimit, LIMITS } from "../../limits.ts";
import { packagePath } from "../../package-root.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { dateAt, startOf } from "../../units/calendar.ts";
import type { RunContext } from "../reading/context.ts";
import type { Region } from "../regions/region.ts";
import type { Period } from "../time/periods.ts";
import { type VariableInfo, variableId } from "../variables/variable.ts";
import type { FitTask, Fitted } from "./fit-task.ts";
import type { Panel } from "./terms.ts";

/** How one variable's gaps were filled. `fitted` is left out where they could not be. */
export interface Filling {
  variable: VariableInfo;
  periods: Period[];
  panel: Panel;
  fitted?: Fitted;
}

/** One variable's mean in each period for one region, or null where it has none. */
export interface RegionMeans {
  region: Region;
  variable: VariableInfo;
  periods: Period[];
  means: (number | null)[];
  /** The share of the region that the variable's cells cover. */
  coverage?: number;
}

/** The result of filling. Each list runs by period and then by region. */
export interface FilledMeans {
  /** The means, with the model's estimates in their gaps. */
  means: Float64Array;
  stdErrors: Float64Array;
  /** 1 for an estimate, and otherwise 0. */
  wasFilled: Float64Array;
}

const FEWEST_VALUES = 12;
const FEWEST_PERIODS = 6;

let pool: Promise<Piscina<FitTask, Fitted>> | undefined;

export async function fitInWorker(task: FitTask, { signal }: SourceAccess): Promise<Fitted> {
  pool ??= import("piscina").then(
    ({ Piscina }) =>
      new Piscina({
        filename: packagePath("dist", "src", "engine", "filling", "fit-task.js"),
        minThreads: 0,
        maxThreads: 2,
        idleTimeout: 60_000,
        execArgv: [],
      }),
  );
  return (await pool).run(task, { signal });
}

function inYears({ calendar, spans }: Period): number {
  const middle = spans.length > 0 ? (spans[0].start + spans[spans.length - 1].end) / 2 : 0;
  const { year } = dateAt(calendar, middle);
  return year + (middle - startOf(calendar, year)) / (startOf(calendar, year + 1) - startOf(calendar, year));
}

/** Degrees of latitude to the east and north of the first, which is near enough for a smooth. */
function placesOf(regions: Region[]): number[][] {
  const centres = regions.map(({ shape }) => (shape.length > 0 ? centroid(shape) : undefined));
  const [lon, lat] = centres.find(Boolean) ?? [0, 0];
  return centres.map(([east, north] = [lon, lat]) => [
    wrapLongitude(east - lon, -180) * Math.cos(((lat + north) * Math.PI) / 360),
    north - lat,
  ]);
}

function flattenMeans(series: RegionMeans[]): Float64Array {
  const means = series.map((one) => one.means);
  return Float64Array.from(
    { length: means.length * means[0].length },
    (_, slot) => means[slot % means.length][Math.floor(slot / means.length)] ?? Number.NaN,
  );
}

/** Where a predictor has no value, it counts as its mean. */
function standardised(values: Float64Array): Float64Array {
  const known = values.filter((value) => !Number.isNaN(value));
  const mean = known.reduce((a, b) => a + b, 0) / known.length;
  const spread = Math.sqrt(known.reduce((sum, value) => sum + (value - mean) ** 2, 0) / known.length);
  return values.map((value) => (value - mean) / spread || 0);
}

/** Regions with the very same series, as all have of an index, count once: they would pass for agreement. */
function distinctRegions(series: RegionMeans[]): { kept: number[]; placeOf: number[] } {
  const keys = series.map((one, r) => {
    const means = one.means;
    return means.some((mean) => mean !== null) ? means.join() : `${r}`;
  });
  const firsts = new Map([...keys.entries()].reverse().map(([r, key]) => [key, r]));
  const kept = range(series.length).filter((r) => firsts.get(keys[r]) === r && series[r].coverage !== 0);
  const places = new Map(kept.map((r, place) => [keys[r], place]));
  return { kept, placeOf: keys.map((key) => places.get(key) ?? -1) };
}

export const observedPeriods = ({ values, times, places }: Panel): number[] =>
  range(times.length).filter((p) =>
    values.subarray(p * places.length, (p + 1) * places.length).some((value) => !Number.isNaN(value)),
  );

export const isEnough = (panel: Panel): boolean =>
  panel.values.filter((value) => !Number.isNaN(value)).length >= FEWEST_VALUES &&
  new Set(observedPeriods(panel).map((p) => panel.times[p])).size >= FEWEST_PERIODS;

export function checkFitSize(size: number, { maxCost }: RunContext): void {
  enforceLimit(
    "filledValues",
    size,
    `The number of regions × periods to fit, ${size},`,
    "Fill fewer regions at once, or use a longer step.",
  );
  if (maxCost === undefined || size <= LIMITS.filledValuesAtOnce) return;
  const most = LIMITS.filledValuesAtOnce.toLocaleString("en");
  throw new TidegateError(
    "LIMIT_EXCEEDED",
    `A fit of ${size} regions × periods is above the limit of ${most}. Submit it as a job (submitFetch).`,
    { reason: "TOO_COSTLY" },
  );
}

/** Fits one variable's series together, and returns their means with the gaps filled. */
export async function fillGaps(
  series: RegionMeans[],
  predictors: RegionMeans[][],
  access: SourceAccess,
  warn: (notice: Notice) => void,
): Promise<Filling & FilledMeans> {
  const [{ variable, periods }] = series;
  const [id, { kept, placeOf }, filled] = [variableId(variable), distinctRegions(series), flattenMeans(series)];
  const own = (all: RegionMeans[]): Float64Array =>
    kept.length > 0 ? flattenMeans(kept.map((r) => all[r])) : new Float64Array();
  const times = periods.map(inYears);
  const phases = new Set(times.map((time) => Math.round(12 * time + 0.25) % 12));
  const panel: Panel = {
    values: own(series),
    times,
    hasSeason:
      phases.size > 2 &&
      periods.every(({ spans }) => spans.length > 0 && spans[spans.length - 1].end - spans[0].start < 2e10),
    places: placesOf(kept.map((r) => series[r].region)),
    predictors: predictors.map((other) => ({ name: variableId(other[0].variable), values: standardised(own(other)) })),
  };
  const [stdErrors, marks] = [filled.map(() => Number.NaN), filled.map(() => 0)];
  const result = { means: filled, stdErrors, wasFilled: marks };
  if (variable.isDirection || !isEnough(panel)) {
    const why = variable.isDirection
      ? "it is a direction"
      : `a fit needs ${FEWEST_VALUES} values in ${FEWEST_PERIODS} periods, and the whole request has fewer`;
    warn({ code: "NOT_FILLED", message: `The gaps of ${id} are not filled: ${why}.` });
    return { ...result, variable, periods, panel };
  }
  const fitted = await fitInWorker({ panel }, access);
  const seen = observedPeriods(panel)
    .map((p) => times[p])
    .sort((a, b) => a - b);
  for (const [slot, mean] of filled.entries()) {
    const [period, place] = [Math.floor(slot / series.length), placeOf[slot % series.length]];
    if (!Number.isNaN(mean) || place < 0 || times[period] < seen[0] || times[period] > seen[seen.length - 1]) continue;
    filled[slot] = fitted.estimates[period * kept.length + place];
    stdErrors[slot] = fitted.stdErrors[period * kept.length + place];
    marks[slot] = 1;
  }
  const empty = kept
    .filter((r) => series[r].means.every((mean) => mean === null))
    .map((r) => quote(series[r].region.name));
  if (empty.length > 0)
    warn({
      code: "FILLED_FROM_OTHERS",
      message: `${id} has no value at all in ${shortList(empty, 5)}, whose filling rests on the other regions alone.`,
    });
  for (const other of predictors.filter((other) => own(other).some(Number.isNaN)))
    warn({
      code: "PREDICTOR_MISSING",
      message: `The predictor ${variableId(other[0].variable)} has gaps of its own, where it counts as its mean.`,
    });
  return { ...result, variable, periods, panel, fitted };
}
