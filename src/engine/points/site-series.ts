import { range } from "../../arrays.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import type { Stencil } from "../../geometry/stencil.ts";
import { enforceLimit } from "../../limits.ts";
import type { ReadContext, RunContext } from "../reading/context.ts";
import { type Period, planPeriods, type TimeSelector } from "../time/periods.ts";
import { timelinesForPeriods } from "../variables/sky.ts";
import type { Variable } from "../variables/variable.ts";
import { stepsInPeriod } from "./point-times.ts";
import { selectPoints } from "./request-points.ts";
import { checkSpaceOptions, type Points, sampleComputedVariable, sampleEachVariable } from "./sample.ts";
import { type SampleColumn, type SpaceOptions, sampleColumn } from "./sample-column.ts";

/** Time series of variables at fixed sites. */
export interface SiteSeries {
  /** The name of each site. */
  sites: string[];
  periods: Period[];
  /** A column for each variable. Its values are ordered by period, and then by site. */
  columns: SampleColumn[];
  warnings: Notice[];
}

type SiteOptions = SpaceOptions & { time?: TimeSelector; skipFailedSources?: boolean };

/** The sites, periods and checked options of time series at sites. Planning reads no values. */
export interface SitePlan extends Pick<SiteSeries, "periods" | "warnings"> {
  variables: Variable[];
  /** The name of each site. */
  names: string[];
  /** The position of each site, in the order of `names`. */
  places: Points;
  options: SiteOptions;
}

/** Checks the options, and works out the periods. */
export function planSites(
  variables: Variable[],
  { names, places }: { names: string[]; places: Points },
  uncheckedOptions: SiteOptions,
): SitePlan {
  const options = checkSpaceOptions(uncheckedOptions);
  const { time = {} } = options;
  const warnings: Notice[] = [];
  const periods = planPeriods(time, timelinesForPeriods(variables, time), (notice) => warnings.push(notice));
  const count = periods.length * names.length;
  enforceLimit(
    "points",
    count,
    `The number of sites × periods, ${count},`,
    "Ask for fewer at once, or for a longer step.",
  );
  return { variables, names, places, options, periods, warnings };
}

/** Returns the variables' values at fixed sites, in every period. */
export async function sampleSites(plan: SitePlan, run: RunContext): Promise<SiteSeries> {
  const { variables, names, places, options, periods } = plan;
  // Each pair of a period and a site is sampled as one point. Periods vary slowest, so the points are in order of time.
  const pointCount = periods.length * names.length;
  const timeOrder = Int32Array.from(range(pointCount));
  const siteOfPoint = timeOrder.map((point) => point % names.length);
  const periodOf = (point: number): number => Math.floor(point / names.length);
  const points = selectPoints(places, siteOfPoint);
  const sampleVariable = async (variable: Variable, reading: ReadContext): Promise<SampleColumn> => {
    // A variable such as the length of the day is computed from the place and time, and has no steps to read.
    const computed = sampleComputedVariable(variable, points, (point) => periods[periodOf(point)], options);
    if (computed) return computed;
    const stepsByPeriod = periods.map((period) => stepsInPeriod(variable.timeline, period));
    const isOneStep = stepsByPeriod.every((steps) => !steps || steps.length <= 1);
    const stepsOf = (point: number): Stencil | undefined => stepsByPeriod[periodOf(point)];
    return sampleColumn(variable, { ...options, ...points, timeOrder, isOneStep, stepsOf }, reading);
  };
  const sample = await sampleEachVariable(variables, pointCount, options.skipFailedSources, run, sampleVariable);
  const warnings = distinctNotices([...plan.warnings, ...sample.warnings]);
  return { sites: names, periods, columns: sample.columns, warnings };
}
