import type { FileSteps } from "../../cf/time-axis.ts";
import { buildTimeline, type Timeline } from "../../cf/timeline.ts";
import { type Notice, shortList } from "../../errors.ts";
import { displayName } from "../../sources/address.ts";
import { calendarNamed } from "../../units/calendar.ts";
import { unitAround } from "../../units/calendar-unit.ts";
import type { HeldIn, StepPlace } from "./step-place.ts";

interface Step extends StepPlace {
  stamp: number;
  bounds?: number[];
}

interface Joined {
  timeline: Timeline;
  places: Step[];
}

const WHOLE_UNITS = ["DAY", "MONTH", "YEAR"] as const;

const holdsStamp = ({ stamp, bounds }: Step): boolean =>
  !!bounds && bounds[0] < bounds[1] && bounds[0] <= stamp && stamp <= bounds[1];

function stepsIn(file: HeldIn): Step[] {
  const { stamps, bounds } = file.holding.steps as FileSteps;
  return stamps
    .map((stamp, index) => ({ file, index, stamp, bounds: bounds?.slice(2 * index, 2 * index + 2) }))
    .filter(({ stamp }) => !Number.isNaN(stamp));
}

/** Of steps that share a key, the last. */
const lastOfEach = (steps: Step[], keyOf: (step: Step) => unknown): Step[] => {
  const winners = new Set(new Map(steps.map((step) => [keyOf(step), step])).values());
  return steps.filter((step) => winners.has(step));
};

function timelineOf(steps: Step[]): Joined {
  const { calendar, climatology } = steps[0].file.holding.steps as FileSteps;
  const sorted = steps.toSorted((a, b) => a.stamp - b.stamp);
  const bounds = sorted.every((step) => step.bounds) ? sorted.flatMap((step) => step.bounds as number[]) : undefined;
  const { timeline, order } = buildTimeline({
    calendar: calendarNamed(calendar),
    stamps: sorted.map(({ stamp }) => stamp),
    bounds,
    climatology,
  });
  return { timeline, places: order.map((index) => sorted[index]) };
}

/** Gives steps without bounds the kind that the others have, since a stamp alone may lie in the next month. */
function withLikeBounds(steps: Step[]): Step[] {
  const models = steps.filter(holdsStamp);
  if (models.length === 0) return steps;
  const { cadence, calendar } = timelineOf(models).timeline;
  if (cadence === "spans" || cadence === "instants") return steps;
  const [model] = models;
  const [first, last] = model.bounds as number[];
  const boundsAround = (stamp: number): number[] => {
    if (typeof cadence === "number") return [first, last].map((edge) => edge + stamp - model.stamp);
    const { start, end } = unitAround(calendar, cadence, model.stamp === last ? stamp - 1 : stamp);
    return [start, end];
  };
  return steps.map((step) => (step.bounds ? step : { ...step, bounds: boundsAround(step.stamp) }));
}

/** Two versions of one month may be stamped on different days of it. */
function withoutTwins(steps: Step[], files: HeldIn[]): Step[] {
  if (steps.every(holdsStamp)) {
    const byBounds = lastOfEach(steps, ({ bounds }) => bounds?.join());
    // Bounds that most steps share are just stale.
    return byBounds.length * 2 >= steps.length ? byBounds : steps;
  }
  const { calendar, cadence } = timelineOf(steps).timeline;
  if (cadence !== "instants") return steps;
  const series = files
    .map(stepsIn)
    .filter(({ length }) => length > 1)
    .map((own) => timelineOf(lastOfEach(own, ({ stamp }) => stamp)).timeline.cadence);
  for (const unit of WHOLE_UNITS) {
    const byUnit = lastOfEach(steps, ({ stamp }) => unitAround(calendar, unit, stamp).start);
    // Files of one step each have no rhythm of their own. Satellite passes can look daily, but hardly monthly.
    const isRhythm =
      series.length > 0
        ? series.every((own) => own === unit)
        : unit !== "DAY" && byUnit.length >= Math.max(5, 0.8 * steps.length);
    if (isRhythm && timelineOf(byUnit).timeline.cadence === unit) return byUnit;
  }
  return steps;
}

/** One timeline from the steps of all the files, given in the order of their names. Of two that hold a step, the later wins. */
export function joinSteps(name: string, files: HeldIn[]): Joined & { problems: Notice[] } {
  const stated = files.flatMap(stepsIn);
  const problems: Notice[] = [];
  let steps = lastOfEach(stated, ({ stamp }) => stamp);
  if (steps.some(({ bounds }) => bounds) && !steps.every(({ bounds }) => bounds)) {
    steps = withLikeBounds(steps);
    const outcome = steps.every(({ bounds }) => bounds)
      ? "the others' steps are taken to be like theirs"
      : "its stamps are used instead";
    problems.push({
      code: "BOUNDS_IGNORED",
      message: `${name}: only some of its files have time bounds, so ${outcome}.`,
    });
  }
  if (files.length > 1) steps = withoutTwins(steps, files);
  const joined = timelineOf(steps);
  problems.push(...joined.timeline.problems.map(({ code, message }) => ({ code, message: `${name}: ${message}.` })));
  if (steps.length < stated.length) {
    const keyOf = ({ file, index }: Step): string => `${index} ${file.location}`;
    const used = new Set(steps.map(keyOf));
    const losers = new Set(
      stated.filter((step) => !used.has(keyOf(step))).map(({ file }) => displayName(file.location)),
    );
    problems.push({
      code: "STEP_REPEATED",
      message: `${name}: steps of ${shortList([...losers], 5)} are held twice. The later one, in the file whose name sorts last, is used.`,
    });
  }
  return { ...joined, problems };
}
