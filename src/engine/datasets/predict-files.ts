import { groupBy, range } from "../../arrays.ts";
import type { FileSteps } from "../../cf/time-axis.ts";
import { TidegateError } from "../../errors.ts";
import { isRemote, pathOf } from "../../sources/address.ts";
import type { ListedFile } from "../../sources/listing.ts";
import { calendarNamed, DAY, dateAt, translate } from "../../units/calendar.ts";
import { readTime, type Span } from "../../units/time-text.ts";
import type { IndexedFile } from "./dataset-index.ts";
import { joinFiles } from "./join-files.ts";
import { matchSteps } from "./step-matching.ts";

// Fewer files than this are as well opened.
const FEWEST = 8;

/** Remote files with dates, in groups whose paths differ only in their digits, each in order of date. */
export function datedSeries(files: ListedFile[]): ListedFile[][] {
  const dated = files.filter(({ date, location }) => date && isRemote(location));
  const groups = groupBy(dated, ({ location, variable }) => `${variable} ${pathOf(location).replace(/\d+/g, "")}`);
  const byDate = (a: ListedFile, b: ListedFile): number => (a.date as string).localeCompare(b.date as string);
  return [...groups.values()].filter(({ length }) => length >= FEWEST).map((group) => group.toSorted(byDate));
}

/** The model is from the middle, since the first and last files are often partial. Those two test the prediction. */
export const samplesOf = (series: ListedFile[]): ListedFile[] => [
  series[series.length >> 1],
  series[0],
  series[series.length - 1],
];

/** The steps of a file named for `date`, if it is laid out like the one named for `modelDate`. */
function movedSteps(steps: FileSteps, modelDate: string, date: string): FileSteps {
  const calendar = calendarNamed(steps.calendar);
  const [from, to] = [modelDate, date].map((text) => readTime(text, calendar) as Span);
  const { stamps, bounds } = steps;
  const gap = stamps[1] - stamps[0];
  if (from.end - from.start > DAY && gap < 28 * DAY) {
    // A month or year of finer steps: as many as fit.
    const count = stamps.length + Math.round((to.end - to.start - (from.end - from.start)) / gap);
    const shifts = range(Math.max(count, 0)).map((i) => to.start - from.start + i * gap);
    return {
      ...steps,
      stamps: shifts.map((shift) => stamps[0] + shift),
      bounds: bounds && shifts.flatMap((shift) => [bounds[0] + shift, bounds[1] + shift]),
    };
  }
  const move = (instant: number): number => {
    if (instant >= from.end - DAY) return instant - from.end + to.end;
    if (from.end - from.start <= 31 * DAY) return instant - from.start + to.start;
    return translate(instant, calendar, calendar, dateAt(calendar, to.start).year - dateAt(calendar, from.start).year);
  };
  return { ...steps, stamps: stamps.map(move), bounds: bounds?.map(move) };
}

/**
 * What each file of a series should hold, going by its name and by the opened samples. Undefined where the samples
 * do not bear that out. A predicted file has no version, and is checked against its prediction whenever it is read.
 */
export function predictFiles(series: ListedFile[], [model, ...tests]: IndexedFile[]): IndexedFile[] | undefined {
  const modelDate = samplesOf(series)[0].date as string;
  if ([model, ...tests].some(({ problem }) => problem) || model.holdings.length === 0) return undefined;
  let predicted: IndexedFile[];
  try {
    predicted = series.map(({ location, listedAs, date }) => ({
      location,
      listedAs,
      holdings: model.holdings.map((holding) => ({
        ...holding,
        steps: holding.steps && movedSteps(holding.steps, modelDate, date as string),
      })),
    }));
  } catch (error) {
    // A name with a date that does not exist.
    if (error instanceof TidegateError) return undefined;
    throw error;
  }
  const bearsOut = model.holdings.every(({ name, grid, problem }, position) => {
    const held = predicted.map(({ location, holdings }) => ({ location, holding: holdings[position] }));
    const { timeline, problems } = joinFiles(held);
    const cadence = timeline?.cadence;
    // Composites that start anew with each year are not all as long as the model, so its bounds fit no rhythm.
    if (model.holdings[position].steps?.bounds && (cadence === "spans" || cadence === "instants")) return false;
    // Where files overlap, a step that one turns out to lack would hide the same step in another.
    if ((held[0].holding.steps?.stamps.length ?? 0) > 1 && problems.some(({ code }) => code === "STEP_REPEATED"))
      return false;
    return tests.every(({ location, holdings }) => {
      const actual = holdings.find((holding) => holding.name === name);
      const expected = held.find((file) => file.location === location)?.holding.steps;
      if (!actual || actual.grid !== grid || actual.problem !== problem || holdings.length !== model.holdings.length)
        return false;
      return expected && actual.steps
        ? !matchSteps(expected, actual.steps, cadence).hasMore
        : expected === actual.steps;
    });
  });
  return bearsOut ? predicted : undefined;
}
