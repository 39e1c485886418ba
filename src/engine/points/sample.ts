import { badInput, distinctNotices, type Notice } from "../../errors.ts";
import type { Stencil } from "../../geometry/stencil.ts";
import { enforceLimit } from "../../limits.ts";
import { DAY, STANDARD } from "../../units/calendar.ts";
import { parseDuration, type Span } from "../../units/time-text.ts";
import { type ReadContext, type RunContext, startReading } from "../reading/context.ts";
import { checkedDepth } from "../reading/depth.ts";
import type { Period } from "../time/periods.ts";
import { fillWatcher } from "../variables/undeclared-fills.ts";
import { requireReadable, type Variable, variableId } from "../variables/variable.ts";
import { type Interpolation, type StepsAt, stepFinder, stepsOver } from "./point-times.ts";
import { emptyColumn, type Places, type SampleColumn, type SpaceOptions, sampleColumn } from "./sample-column.ts";

/** NaN is no time. */
export interface Points extends Places {
  times: Float64Array;
}

export interface SampleOptions extends SpaceOptions {
  inTime?: Interpolation;
  /** Durations such as -7d, from each point's time. */
  offset?: string;
  window?: { from: string; to: string };
  skipFailedSources?: boolean;
}

export interface SampleResult {
  points: Points;
  columns: SampleColumn[];
  warnings: Notice[];
}

export function checkedSpace<Options extends SpaceOptions>(options: Options): Options {
  const { radiusKm, inSpace, fill: { nearestWithinKm, meanWithinKm } = {} } = options;
  if (nearestWithinKm !== undefined && meanWithinKm !== undefined)
    throw badInput("Fill either from the nearest cell or from the mean, not both.");
  if (radiusKm !== undefined && inSpace === "LINEAR")
    throw badInput("Give either a radius or LINEAR in space, not both.");
  for (const km of [radiusKm, nearestWithinKm, meanWithinKm].filter((km) => km !== undefined)) {
    if (!(km > 0)) throw badInput(`The distance ${km} km is not above 0.`);
    enforceLimit("radiusKm", km, `The distance ${km} km`, "For large areas, use fetch.");
  }
  return { ...options, depth: checkedDepth(options.depth) };
}

function windowOf({ window, inTime, statistic = "MEAN", radiusKm }: SampleOptions): Span | undefined {
  if (statistic !== "MEAN" && !window && radiusKm === undefined)
    throw badInput(`The statistic ${statistic} needs a radius or a window to be taken over.`);
  if (!window) return undefined;
  if (inTime === "LINEAR") throw badInput("Give either a window or LINEAR in time, not both.");
  const [start, end] = [window.from, window.to].map((edge) => parseDuration(edge, "An end of the window"));
  if (start >= end)
    throw badInput(`The window from ${window.from} to ${window.to} is empty. The 7 days before are -7d to 0d.`);
  return { start, end };
}

/** Runs each variable's sampling with shared warnings and progress. */
export async function eachColumn(
  variables: Variable[],
  count: number,
  skipFailed: boolean | undefined,
  run: RunContext,
  sampleOne: (variable: Variable, reading: ReadContext) => Promise<SampleColumn>,
): Promise<Omit<SampleResult, "points">> {
  if (variables.length === 0) throw badInput("Name at least one variable, as dataset/variable.");
  enforceLimit("points", count, `The number of points, ${count},`, "Ask for fewer at once.");
  enforceLimit("results", count * variables.length, "The number of points × variables", "Ask for fewer at once.");
  variables.forEach(requireReadable);
  const warnings = variables.flatMap((variable) => variable.warnings);
  const columns: SampleColumn[] = [];
  for (const variable of variables) {
    let done = columns.length * count;
    const advance = (points: number): void => {
      done += points;
      run.onProgress?.("Sampling points", Math.floor(done), count * variables.length);
    };
    const reading = startReading(run, warnings, { skipFailed, advance });
    const column = await sampleOne(variable, reading);
    if (variable.cells) fillWatcher(variable.info, reading)(() => column.values);
    columns.push(column);
  }
  run.onProgress?.("Sampling points", count * variables.length, count * variables.length);
  return { columns, warnings: distinctNotices(warnings) };
}

/** Samples a variable that computes its own mean at a point. Returns undefined for a variable that must be read. */
export function computedColumn(
  variable: Variable,
  places: Places,
  timeOf: (point: number) => Pick<Period, "spans" | "calendar">,
  { statistic }: SpaceOptions,
): SampleColumn | undefined {
  if (!variable.meanAt) return undefined;
  if ((statistic ?? "MEAN") !== "MEAN") throw badInput(`${variableId(variable.info)} is sampled only as a mean.`);
  const column = emptyColumn(variable, places);
  for (const [point, lon] of places.lons.entries()) {
    if (Number.isNaN(lon)) continue;
    column.values[point] = variable.meanAt(lon, places.lats[point], timeOf(point));
    column.status[point] = Number.isNaN(column.values[point]) ? "OUTSIDE_TIME" : "OK";
    column.missingFractions[point] = Number(column.status[point] !== "OK");
  }
  return column;
}

/** Rows share their dates far more often than not. */
function recent(stepsAt: StepsAt): StepsAt {
  let [last, steps]: [number | undefined, Stencil | undefined] = [undefined, undefined];
  return (time) => {
    if (!Object.is(time, last)) [last, steps] = [time, stepsAt(time)];
    return steps;
  };
}

/** Answers "these variables, at these points". A point without a time is outside that of a variable which needs one. */
export async function samplePoints(
  variables: Variable[],
  points: Points,
  given: SampleOptions,
  run: RunContext,
): Promise<SampleResult> {
  const [options, window] = [checkedSpace(given), windowOf(given)];
  const offset = options.offset === undefined ? 0 : parseDuration(options.offset, "The offset");
  const times = points.times.map((time) => time + offset);
  const order = new Int32Array(times.length).map((_, i) => i).sort((a, b) => (times[a] || 0) - (times[b] || 0));
  const spanAt = (time: number): Span => ({ start: time + (window?.start ?? 0), end: time + (window?.end ?? 0) });
  const result = await eachColumn(
    variables,
    times.length,
    options.skipFailedSources,
    run,
    async (variable, reading) => {
      const computed = computedColumn(
        variable,
        points,
        (point) => ({ spans: [spanAt(times[point])], calendar: STANDARD }),
        options,
      );
      if (computed) return computed;
      const { timeline } = variable;
      const atInstant = stepFinder(timeline, options.inTime);
      const isLone = timeline?.cadence === "instants" && timeline.steps.length === 1;
      if (isLone && times.some((time) => Math.abs(time - timeline.steps[0].start) > DAY))
        reading.warn({
          code: "TIME_IGNORED",
          message: `${variableId(variable.info)} has a single time stamp, whose values are used at every time.`,
        });
      const stepsAt = recent((time) =>
        window && !isLone && !Number.isNaN(time)
          ? stepsOver(timeline, { spans: [spanAt(time)], calendar: STANDARD })
          : atInstant(time),
      );
      const isOneStep = !window && options.inTime !== "LINEAR";
      return sampleColumn(
        variable,
        { ...options, ...points, order, isOneStep, stepsOf: (point) => stepsAt(times[point]) },
        reading,
      );
    },
  );
  return { ...result, points };
}
