import { range } from "../../arrays.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import type { RunContext } from "../reading/context.ts";
import { type Period, planPeriods, type TimeSelector } from "../time/periods.ts";
import { timelinesOf } from "../variables/sky.ts";
import type { Variable } from "../variables/variable.ts";
import { pointsAt } from "./given-points.ts";
import { stepsOver } from "./point-times.ts";
import { checkedSpace, computedColumn, eachColumn, type Points } from "./sample.ts";
import { type SampleColumn, type SpaceOptions, sampleColumn } from "./sample-column.ts";

export interface SiteSeries {
  sites: string[];
  periods: Period[];
  /** Each runs by period, and then by site. */
  columns: SampleColumn[];
  warnings: Notice[];
}

type SiteOptions = SpaceOptions & { time?: TimeSelector; skipFailedSources?: boolean };

/** All that can be known about time series at sites without reading a value. */
export interface SitePlan extends Pick<SiteSeries, "periods" | "warnings"> {
  variables: Variable[];
  names: string[];
  places: Points;
  options: SiteOptions;
}

/** Checks the options, and works out the periods. */
export function planSites(
  variables: Variable[],
  { names, places }: { names: string[]; places: Points },
  unchecked: SiteOptions,
): SitePlan {
  const options = checkedSpace(unchecked);
  const { time = {} } = options;
  const warnings: Notice[] = [];
  const periods = planPeriods(time, timelinesOf(variables, time), (notice) => warnings.push(notice));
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
  const { variables, names, places, options, periods, warnings } = plan;
  const count = periods.length * names.length;
  const order = Int32Array.from(range(count));
  const points = pointsAt(
    places,
    order.map((i) => i % names.length),
  );
  const periodOf = (point: number): number => Math.floor(point / names.length);
  const result = await eachColumn(variables, count, options.skipFailedSources, run, async (variable, reading) => {
    const computed = computedColumn(variable, points, (point) => periods[periodOf(point)], options);
    if (computed) return computed;
    const steps = periods.map((period) => stepsOver(variable.timeline, period));
    const isOneStep = steps.every((stencil = []) => stencil.length <= 1);
    return sampleColumn(
      variable,
      { ...options, ...points, order, isOneStep, stepsOf: (point) => steps[periodOf(point)] },
      reading,
    );
  });
  return {
    sites: names,
    periods,
    columns: result.columns,
    warnings: distinctNotices([...warnings, ...result.warnings]),
  };
}
