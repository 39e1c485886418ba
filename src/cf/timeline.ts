import { firstWhere, median, range } from "../arrays.ts";
import { badInput, type Notice } from "../errors.ts";
import { type Calendar, DAY, dateAt, SECOND, startOf, timeOfDay, translate } from "../units/calendar.ts";
import { type CalendarUnit, NOMINAL_LENGTH, unitAround } from "../units/calendar-unit.ts";
import type { Span } from "../units/time-text.ts";

/** Steps as files state them, in rising order and without repeats. */
export interface StatedSteps {
  calendar: Calendar;
  stamps: number[];
  /** Two for each stamp. */
  bounds?: number[];
  climatology?: boolean;
}

/** What each step covers. Steps rise and do not overlap. */
export interface Timeline {
  calendar: Calendar;
  steps: Span[];
  /**
   * How the steps recur: by a unit of the calendar, or every so many milliseconds. "spans" keep no rhythm,
   * and "instants" also have no length, so that they count once each.
   */
  cadence: CalendarUnit | number | "spans" | "instants";
  /** A climatology lies in the year 0 and stands for every year. */
  climatology: boolean;
  /** Set where its steps are finer than a day and have no bounds, so that each is a snapshot at its start. */
  isSnapshots?: boolean;
  problems: Notice[];
}

const gapsOf = (stamps: number[]): number[] => stamps.slice(1).map((stamp, i) => stamp - stamps[i]);

/** The day, month or year of which each stamp has its own, where most are one apart and the rest whole ones. */
function roughUnit(calendar: Calendar, stamps: number[]): CalendarUnit | undefined {
  const gaps = gapsOf(stamps);
  const usual = median(gaps);
  const unit = (["DAY", "MONTH", "YEAR"] as const).find((unit) => Math.abs(usual / NOMINAL_LENGTH[unit] - 1) < 0.2);
  if (!unit) return undefined;
  // Every 28 days or 21 hours is a rhythm of its own, however like a month or a day it looks at first.
  const isOwnRhythm =
    Math.abs(usual / NOMINAL_LENGTH[unit] - 1) > 0.04 && gaps.length > 1 && gaps.every((gap) => gap === usual);
  const starts = stamps.map((stamp) => unitAround(calendar, unit, stamp).start);
  const fits = gapsOf(starts).every(
    (whole, i) => whole > 0 && Math.abs(gaps[i] - whole) <= 0.55 * NOMINAL_LENGTH[unit],
  );
  return fits && !isOwnRhythm ? unit : undefined;
}

function fromStamps(calendar: Calendar, stamps: number[]): Pick<Timeline, "steps" | "cadence"> {
  const instants = { steps: stamps.map((stamp) => ({ start: stamp, end: stamp })), cadence: "instants" as const };
  if (stamps.length < 2) return instants;
  const unit = roughUnit(calendar, stamps);
  if (unit) return { steps: stamps.map((stamp) => unitAround(calendar, unit, stamp)), cadence: unit };

  const gaps = gapsOf(stamps);
  const usual = median(gaps);
  // Wide enough for quarters of 90 to 92 days.
  const isDue = (gap: number, count: number): boolean => Math.abs(gap - count * usual) <= 0.03 * usual;
  if (!gaps.every((gap) => isDue(gap, Math.max(1, Math.round(gap / usual))))) return instants;
  // Quarters and the like are due a number of months later, not of days.
  const months = Math.round(usual / NOMINAL_LENGTH.MONTH);
  const isInMonths = months > 1 && new Set(stamps.map((stamp) => dateAt(calendar, stamp).day)).size === 1;
  const dueAfter = (stamp: number): number => {
    const { year, month, day } = dateAt(calendar, stamp);
    return isInMonths ? startOf(calendar, year, month + months, day) + timeOfDay(stamp) : stamp + usual;
  };
  const steps = stamps.map((start, i) => ({ start, end: isDue(gaps[i], 1) ? stamps[i + 1] : dueAfter(start) }));
  return { steps, cadence: cadenceOf(calendar, steps) };
}

function cadenceOf(calendar: Calendar, steps: Span[]): Timeline["cadence"] {
  const unit = (["HOUR", "DAY", "MONTH", "SEASON", "YEAR"] as const).find((unit) =>
    steps.every(({ start, end }) => {
      const whole = unitAround(calendar, unit, start);
      return whole.start === start && whole.end === end;
    }),
  );
  const length = steps[0].end - steps[0].start;
  const isEven = steps.every(({ start, end }) => end - start === length && (start - steps[0].start) % length === 0);
  return unit ?? (isEven ? length : "spans");
}

/** The steps that the bounds give, or why they cannot be used. */
function fromBounds(stamps: number[], bounds: number[]): Span[] | string {
  const steps = stamps.map((_, i) => {
    const [start, end] = [Math.min(bounds[2 * i], bounds[2 * i + 1]), Math.max(bounds[2 * i], bounds[2 * i + 1])];
    // 23:59:59 is a way to write midnight.
    const midnight = Math.ceil(end / DAY) * DAY;
    return { start, end: end > start && midnight - end <= SECOND ? midnight : end };
  });
  if (!steps.every(({ start, end }) => end > start)) return "are empty";
  if (!steps.every(({ start, end }, i) => start <= stamps[i] && stamps[i] <= end)) return "do not reach their stamps";
  for (let i = 1; i < steps.length; i++) {
    const [before, step] = [steps[i - 1], steps[i]];
    if (before.end - step.start > 0.05 * (before.end - before.start)) return "overlap each other";
    before.end = Math.min(before.end, step.start);
  }
  return steps;
}

/** Moves a climatology's steps into the year 0. Returns them with their places in the stated order. */
function oneYear({ calendar, stamps, bounds }: StatedSteps): { step: Span; index: number }[] {
  const inYearZero = (instant: number): number =>
    translate(instant, calendar, calendar, -dateAt(calendar, instant).year);
  // Bounds name the month where they differ from step to step; a stamp may lie at the next month's start.
  const monthsAt = (instants: number[]): number[] => instants.map((instant) => dateAt(calendar, instant).month);
  const byBounds = monthsAt(stamps.map((stamp, i) => (bounds ? bounds[2 * i] + 2 * DAY : stamp)));
  const months = new Set(byBounds).size === 12 ? byBounds : monthsAt(stamps);
  const isMonthly = stamps.length === 12 && new Set(months).size === 12;
  const plain = bounds || isMonthly ? undefined : fromStamps(calendar, stamps);
  if (plain?.cadence === "instants") throw badInput("it is a climatology whose steps have neither bounds nor a rhythm");
  const stepAt = (i: number): Span => {
    if (isMonthly) return unitAround(calendar, "MONTH", startOf(calendar, 0, months[i]));
    const stated = bounds ? { start: bounds[2 * i], end: bounds[2 * i + 1] } : (plain as Timeline).steps[i];
    const start = inYearZero(stated.start);
    // The last instant, rather than the end, so that 28 February stays one day long in the leap year 0.
    const end = inYearZero(stated.end - 1) + 1;
    const step = { start, end: end > start ? end : translate(end, calendar, calendar, 1) };
    const month = unitAround(calendar, "MONTH", start);
    return month.start === start && Math.abs(step.end - month.end) <= 2 * DAY ? month : step;
  };
  const placed = range(stamps.length)
    .map((index) => ({ step: stepAt(index), index }))
    .sort((a, b) => a.step.start - b.step.start);
  if (placed.some(({ step }, i) => i > 0 && step.start < placed[i - 1].step.end)) {
    throw badInput(
      "it is a climatology whose steps cover the same part of the year more than once. If its files are of months, seasons and years, choose one kind with a pattern",
    );
  }
  return placed;
}

/** `order[i]` is the stated step that became step `i`; only a climatology's are ever reordered. */
export function buildTimeline(stated: StatedSteps): { timeline: Timeline; order: number[] } {
  const { calendar, stamps, bounds } = stated;
  if (stated.climatology) {
    const placed = oneYear(stated);
    const steps = placed.map(({ step }) => step);
    const timeline = { calendar, steps, cadence: cadenceOf(calendar, steps), climatology: true, problems: [] };
    return { timeline, order: placed.map(({ index }) => index) };
  }
  const bounded = bounds && fromBounds(stamps, bounds);
  const problems: Notice[] = [];
  if (typeof bounded === "string") {
    problems.push({ code: "BOUNDS_IGNORED", message: `its time bounds ${bounded}, so its stamps are used instead` });
  }
  const covered = Array.isArray(bounded)
    ? { steps: bounded, cadence: cadenceOf(calendar, bounded) }
    : fromStamps(calendar, stamps);
  if (!Array.isArray(bounded) && stamps.length === 2 && typeof covered.cadence === "number" && covered.cadence > DAY) {
    const message = `it has only two stamps, so each is taken to cover ${covered.cadence / DAY} days, though they may be single days`;
    problems.push({ code: "STEP_ASSUMED", message });
  }
  const isSnapshots = !Array.isArray(bounded) && covered.steps.every(({ start, end }) => end - start < DAY);
  return { timeline: { calendar, ...covered, climatology: false, isSnapshots, problems }, order: range(stamps.length) };
}

/** From the first step's start to the last one's end. */
export function extentOf({ steps }: Timeline): Span {
  const last = steps[steps.length - 1];
  return { start: steps[0].start, end: Math.max(last.end, last.start + 1) };
}

/** The first step, and the one after the last, that a span reaches. An instant reaches the step that holds it. */
export function stepsWithin({ steps }: Timeline, { start, end }: Span): [first: number, end: number] {
  return [
    firstWhere(steps.length, (i) => steps[i].end > start || steps[i].start >= start),
    firstWhere(steps.length, (i) => steps[i].start >= Math.max(end, start + 1)),
  ];
}
