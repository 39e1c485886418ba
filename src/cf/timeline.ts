import { firstWhere, median, range } from "../arrays.ts";
import { badInput, type Notice } from "../errors.ts";
import { type Calendar, DAY, dateAt, moveToCalendar, SECOND, startOf, timeOfDay } from "../units/calendar.ts";
import { type CalendarUnit, NOMINAL_LENGTH, unitAround } from "../units/calendar-unit.ts";
import type { Span } from "../units/time-text.ts";

/** Time steps as the files give them, in rising order and without repeats. */
export interface RawSteps {
  calendar: Calendar;
  stamps: number[];
  /** The start and the end of each step, so two numbers for each stamp. */
  bounds?: number[];
  climatology?: boolean;
}

/** The time that each step of a variable covers. The steps are in rising order and do not overlap. */
export interface Timeline {
  calendar: Calendar;
  steps: Span[];
  /**
   * How often the steps recur: once in each calendar unit, or every so many milliseconds. Irregular steps are
   * "spans" if they have a length. Irregular steps without one are "instants", which count once each.
   */
  cadence: CalendarUnit | number | "spans" | "instants";
  /** A climatology lies in the year 0 and stands for every year. */
  climatology: boolean;
  /**
   * True if the steps are shorter than a day and have no bounds, so that each value is a snapshot at its step's
   * start.
   */
  isSnapshots?: boolean;
  problems: Notice[];
}

const gapsOf = (stamps: number[]): number[] => stamps.slice(1).map((stamp, i) => stamp - stamps[i]);

/**
 * Tells whether stamps are daily, monthly or yearly, even if only roughly so. Each stamp must lie in a day, month or
 * year of its own, most must be about one such unit apart, and the other gaps must be about a whole number of units.
 */
function approximateUnit(calendar: Calendar, stamps: number[]): CalendarUnit | undefined {
  const gaps = gapsOf(stamps);
  const typicalGap = median(gaps);
  const unit = (["DAY", "MONTH", "YEAR"] as const).find(
    (unit) => Math.abs(typicalGap / NOMINAL_LENGTH[unit] - 1) < 0.2,
  );
  if (!unit) return undefined;
  // Stamps that are exactly 28 days or 21 hours apart have a fixed interval, and are not monthly or daily.
  const isFixedInterval =
    Math.abs(typicalGap / NOMINAL_LENGTH[unit] - 1) > 0.04 &&
    gaps.length > 1 &&
    gaps.every((gap) => gap === typicalGap);
  const starts = stamps.map((stamp) => unitAround(calendar, unit, stamp).start);
  const fits = gapsOf(starts).every(
    (unitGap, i) => unitGap > 0 && Math.abs(gaps[i] - unitGap) <= 0.55 * NOMINAL_LENGTH[unit],
  );
  return fits && !isFixedInterval ? unit : undefined;
}

/** Works out what each step covers, from the spacing of stamps that have no bounds. */
function stepsFromStamps(calendar: Calendar, stamps: number[]): Pick<Timeline, "steps" | "cadence"> {
  const instants = { steps: stamps.map((stamp) => ({ start: stamp, end: stamp })), cadence: "instants" as const };
  if (stamps.length < 2) return instants;
  const unit = approximateUnit(calendar, stamps);
  if (unit) return { steps: stamps.map((stamp) => unitAround(calendar, unit, stamp)), cadence: unit };

  const gaps = gapsOf(stamps);
  const typicalGap = median(gaps);
  // The tolerance of 3% allows for quarters of 90 to 92 days.
  const isMultiple = (gap: number, count: number): boolean => Math.abs(gap - count * typicalGap) <= 0.03 * typicalGap;
  if (!gaps.every((gap) => isMultiple(gap, Math.max(1, Math.round(gap / typicalGap))))) return instants;
  // A step of several months, such as a quarter, ends a number of calendar months later and not a number of days.
  const months = Math.round(typicalGap / NOMINAL_LENGTH.MONTH);
  const isInMonths = months > 1 && new Set(stamps.map((stamp) => dateAt(calendar, stamp).day)).size === 1;
  const nextExpected = (stamp: number): number => {
    const { year, month, day } = dateAt(calendar, stamp);
    return isInMonths ? startOf(calendar, year, month + months, day) + timeOfDay(stamp) : stamp + typicalGap;
  };
  const steps = stamps.map((start, i) => ({
    start,
    end: isMultiple(gaps[i], 1) ? stamps[i + 1] : nextExpected(start),
  }));
  return { steps, cadence: cadenceOf(calendar, steps) };
}

/** Returns the calendar unit that every step fills exactly, or else the steps' common length, or else "spans". */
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

/** Returns the steps that time bounds give, or a phrase for a warning that says why the bounds cannot be used. */
function stepsFromBounds(stamps: number[], bounds: number[]): Span[] | string {
  const steps = stamps.map((_, i) => {
    const start = Math.min(bounds[2 * i], bounds[2 * i + 1]);
    const end = Math.max(bounds[2 * i], bounds[2 * i + 1]);
    // Some files write 23:59:59 for a step that ends at midnight.
    const midnight = Math.ceil(end / DAY) * DAY;
    return { start, end: end > start && midnight - end <= SECOND ? midnight : end };
  });
  if (!steps.every(({ start, end }) => end > start)) return "are empty";
  if (!steps.every(({ start, end }, i) => start <= stamps[i] && stamps[i] <= end)) return "do not reach their stamps";
  for (let i = 1; i < steps.length; i++) {
    const before = steps[i - 1];
    const step = steps[i];
    // An overlap of up to 5% is trimmed from the earlier step.
    if (before.end - step.start > 0.05 * (before.end - before.start)) return "overlap each other";
    before.end = Math.min(before.end, step.start);
  }
  return steps;
}

/** Moves a climatology's steps into the year 0 and sorts them. Each step is returned with its original index. */
function climatologySteps({ calendar, stamps, bounds }: RawSteps): { step: Span; index: number }[] {
  const inYearZero = (instant: number): number =>
    moveToCalendar(instant, calendar, calendar, -dateAt(calendar, instant).year);
  // A stamp may lie at the start of the next month, so the bounds decide each step's month if they give twelve
  // different ones.
  const monthsAt = (instants: number[]): number[] => instants.map((instant) => dateAt(calendar, instant).month);
  const monthsFromBounds = monthsAt(stamps.map((stamp, i) => (bounds ? bounds[2 * i] + 2 * DAY : stamp)));
  const months = new Set(monthsFromBounds).size === 12 ? monthsFromBounds : monthsAt(stamps);
  const isMonthly = stamps.length === 12 && new Set(months).size === 12;
  const fromStamps = bounds || isMonthly ? undefined : stepsFromStamps(calendar, stamps);
  if (fromStamps?.cadence === "instants")
    throw badInput("it is a climatology whose steps have neither bounds nor a regular spacing");
  const stepAt = (i: number): Span => {
    if (isMonthly) return unitAround(calendar, "MONTH", startOf(calendar, 0, months[i]));
    const original = bounds ? { start: bounds[2 * i], end: bounds[2 * i + 1] } : (fromStamps as Timeline).steps[i];
    const start = inYearZero(original.start);
    // The step's last instant is moved, and not its end, so that 28 February stays one day long in the leap year 0.
    const end = inYearZero(original.end - 1) + 1;
    const step = { start, end: end > start ? end : moveToCalendar(end, calendar, calendar, 1) };
    const month = unitAround(calendar, "MONTH", start);
    return month.start === start && Math.abs(step.end - month.end) <= 2 * DAY ? month : step;
  };
  const sorted = range(stamps.length)
    .map((index) => ({ step: stepAt(index), index }))
    .sort((a, b) => a.step.start - b.step.start);
  if (sorted.some(({ step }, i) => i > 0 && step.start < sorted[i - 1].step.end)) {
    throw badInput(
      "it is a climatology whose steps cover the same part of the year more than once. If its files are of months, seasons and years, choose one kind with a pattern",
    );
  }
  return sorted;
}

/**
 * Works out the time that each step covers, from its bounds if they are usable and otherwise from the stamps' spacing.
 * `order[i]` is the original index of step `i`. Only a climatology's steps are ever reordered.
 */
export function buildTimeline(stated: RawSteps): { timeline: Timeline; order: number[] } {
  const { calendar, stamps, bounds } = stated;
  if (stated.climatology) {
    const sorted = climatologySteps(stated);
    const steps = sorted.map(({ step }) => step);
    const timeline = { calendar, steps, cadence: cadenceOf(calendar, steps), climatology: true, problems: [] };
    return { timeline, order: sorted.map(({ index }) => index) };
  }
  const fromBounds = bounds && stepsFromBounds(stamps, bounds);
  const hasUsableBounds = Array.isArray(fromBounds);
  const problems: Notice[] = [];
  if (typeof fromBounds === "string") {
    problems.push({ code: "BOUNDS_IGNORED", message: `its time bounds ${fromBounds}, so its stamps are used instead` });
  }
  const coverage = hasUsableBounds
    ? { steps: fromBounds, cadence: cadenceOf(calendar, fromBounds) }
    : stepsFromStamps(calendar, stamps);
  if (!hasUsableBounds && stamps.length === 2 && typeof coverage.cadence === "number" && coverage.cadence > DAY) {
    const message = `it has only two stamps, so each is taken to cover ${coverage.cadence / DAY} days, though they may be single days`;
    problems.push({ code: "STEP_ASSUMED", message });
  }
  const isSnapshots = !hasUsableBounds && coverage.steps.every(({ start, end }) => end - start < DAY);
  return {
    timeline: { calendar, ...coverage, climatology: false, isSnapshots, problems },
    order: range(stamps.length),
  };
}

/**
 * Returns the time from the first step's start to the last step's end. A last step without length is still included.
 */
export function extentOf({ steps }: Timeline): Span {
  const last = steps[steps.length - 1];
  return { start: steps[0].start, end: Math.max(last.end, last.start + 1) };
}

/**
 * Returns the range of indices of the steps that overlap a span: the first, and one past the last. A span without
 * length overlaps the step that contains it.
 */
export function stepsWithin({ steps }: Timeline, { start, end }: Span): [first: number, end: number] {
  return [
    firstWhere(steps.length, (i) => steps[i].end > start || steps[i].start >= start),
    firstWhere(steps.length, (i) => steps[i].start >= Math.max(end, start + 1)),
  ];
}
