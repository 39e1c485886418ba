import { groupBy } from "../arrays.ts";
import { calendarNamed } from "../cf/calendar.ts";
import { unitAround } from "../cf/calendar-unit.ts";
import { buildTimeline, type Timeline } from "../cf/timeline.ts";
import { unitsKey } from "../cf/units.ts";
import { listed, messageOf, type Notice, quote, TidegateError } from "../errors.ts";
import { displayName } from "../sources/address.ts";
import type { Holding, VariableLabels } from "./dataset-index.ts";

export interface HeldIn {
  location: string;
  version?: string;
  holding: Holding;
}

/** Where one step of a variable lies. */
export interface StepPlace {
  file: HeldIn;
  /** Which of the file's stamps it has. */
  index: number;
}

export interface JoinedVariable {
  labels: VariableLabels;
  grid?: number;
  timeline?: Timeline;
  places: StepPlace[];
  problems: Notice[];
}

const calendarKey = ({ steps }: Holding): string | undefined =>
  // The two agree from 1582-10-15 on.
  steps?.calendar === "proleptic_gregorian" && !steps.stamps.some((stamp) => stamp < Date.UTC(1582, 9, 15))
    ? "standard"
    : steps?.calendar;

/** Files that disagree with most on one of these cannot be joined with them. */
const MUST_AGREE: { key: (holding: Holding) => unknown; cause: (odd: Holding, usual: Holding) => string }[] = [
  { key: ({ grid }) => grid, cause: () => "it is on another grid than the other files" },
  {
    key: (holding) => `${calendarKey(holding)} ${holding.steps?.climatology}`,
    cause: (odd, usual) => `its time is ${timeKind(odd)}, and that of the other files ${timeKind(usual)}`,
  },
  {
    key: ({ units }) => unitsKey(units),
    cause: (odd, usual) =>
      `its units are ${quote(odd.units ?? "")}, and those of the other files ${quote(usual.units ?? "")}`,
  },
];

const timeKind = ({ steps }: Holding): string =>
  !steps ? "not stated" : steps.climatology ? "a climatology's" : `in the ${steps.calendar} calendar`;

function agreeing(files: HeldIn[], leaveOut: (file: HeldIn, cause: string) => void): HeldIn[] {
  return MUST_AGREE.reduce((candidates, { key, cause }) => {
    const [usual, ...odd] = [...groupBy(candidates, ({ holding }) => key(holding)).values()].sort(
      (a, b) => b.length - a.length,
    );
    for (const file of odd.flat()) leaveOut(file, cause(file.holding, usual[0].holding));
    return usual;
  }, files);
}

const stampOf = ({ file, index }: StepPlace): number => file.holding.steps?.stamps[index] as number;

const boundsOf = ({ file, index }: StepPlace): number[] =>
  file.holding.steps?.bounds?.slice(2 * index, 2 * index + 2) ?? [];

/** Of places that share a key, the last; the files of the others are added to `superseded`. */
function lastOfEach(places: StepPlace[], keyOf: (place: StepPlace) => unknown, superseded: Set<string>): StepPlace[] {
  const latest = new Map<unknown, StepPlace>();
  for (const place of places) {
    const earlier = latest.get(keyOf(place));
    if (earlier) superseded.add(displayName(earlier.file.location));
    latest.delete(keyOf(place));
    latest.set(keyOf(place), place);
  }
  return [...latest.values()];
}

function joinSteps(name: string, files: HeldIn[]): Pick<JoinedVariable, "timeline" | "places" | "problems"> {
  const { calendar, climatology } = files[0].holding.steps as NonNullable<Holding["steps"]>;
  const hasBounds = files.every(({ holding }) => holding.steps?.bounds);
  const stated = files.flatMap((file) =>
    (file.holding.steps?.stamps ?? []).flatMap((stamp, index) => (Number.isNaN(stamp) ? [] : [{ file, index }])),
  );
  const superseded = new Set<string>();
  let places = lastOfEach(stated, stampOf, superseded);
  if (hasBounds && files.length > 1) {
    // Two versions of one month may be stamped on different days of it. Bounds that most steps share are just stale.
    const twice = new Set<string>();
    const byBounds = lastOfEach(places, (place) => boundsOf(place).join(), twice);
    const holdStamps = places.every(
      (place) => boundsOf(place)[0] <= stampOf(place) && stampOf(place) <= boundsOf(place)[1],
    );
    if (holdStamps && byBounds.length * 2 >= places.length) {
      places = byBounds;
      for (const file of twice) superseded.add(file);
    }
  }
  const timelineOf = (some: StepPlace[]) => {
    const sorted = some.toSorted((a, b) => stampOf(a) - stampOf(b));
    const bounds = hasBounds ? sorted.flatMap(boundsOf) : undefined;
    const { timeline, order } = buildTimeline({
      calendar: calendarNamed(calendar),
      stamps: sorted.map(stampOf),
      bounds,
      climatology,
    });
    return { timeline, places: order.map((index) => sorted[index]) };
  };
  let joined = timelineOf(places);
  if (joined.timeline.cadence === "instants" && places.length >= 6) {
    // The same without bounds: a monthly series, but for a few months that two files hold.
    const twice = new Set<string>();
    const byMonth = lastOfEach(
      places,
      (place) => unitAround(joined.timeline.calendar, "MONTH", stampOf(place)).start,
      twice,
    );
    const monthly = timelineOf(byMonth);
    const losesWholeFiles = byMonth.every(({ file }) => !twice.has(displayName(file.location)));
    if (monthly.timeline.cadence === "MONTH" && byMonth.length >= 0.8 * places.length && losesWholeFiles) {
      joined = monthly;
      for (const file of twice) superseded.add(file);
    }
  }
  const { timeline } = joined;
  const problems = timeline.problems.map(({ code, message }) => ({ code, message: `${name}: ${message}.` }));
  if (!hasBounds && files.some(({ holding }) => holding.steps?.bounds)) {
    problems.push({
      code: "BOUNDS_IGNORED",
      message: `${name}: only some of its files have time bounds, so its stamps are used instead.`,
    });
  }
  if (superseded.size > 0) {
    const message = `${name}: steps of ${listed([...superseded], 5)} are held twice. The later one, in the file whose name sorts last, is used.`;
    problems.push({ code: "STEP_REPEATED", message });
  }
  return { ...joined, problems };
}

/** One variable from every file that holds it, given in the order of their names. */
export function joinFiles(all: HeldIn[]): JoinedVariable {
  const readable = all.filter(({ holding }) => !holding.problem);
  const labelsOf = ({ holding: { name, units, longName, standardName, problem } }: HeldIn): VariableLabels => ({
    name,
    units,
    longName,
    standardName,
    problem,
  });
  const unreadable = (labels: VariableLabels, grid?: number): JoinedVariable => {
    return {
      labels,
      grid,
      places: [],
      problems: [{ code: "VARIABLE_UNREADABLE", message: `${labels.name} cannot be read: ${labels.problem}.` }],
    };
  };
  if (readable.length === 0) return unreadable(labelsOf(all[0]), all[0].holding.grid);

  const problems: Notice[] = [];
  const leaveOut = ({ location, holding }: HeldIn, cause: string): void =>
    void problems.push({
      code: "FILE_LEFT_OUT",
      message: `${displayName(location)} is left out of ${holding.name}: ${cause}.`,
    });
  for (const file of all) if (file.holding.problem) leaveOut(file, file.holding.problem);
  const files = agreeing(readable, leaveOut);
  const last = files[files.length - 1];
  const [labels, { grid }] = [labelsOf(last), last.holding];
  if (!last.holding.steps) return { labels, grid, places: [{ file: last, index: 0 }], problems };
  try {
    const joined = joinSteps(labels.name, files);
    return { ...joined, labels, grid, problems: [...problems, ...joined.problems] };
  } catch (error) {
    if (!(error instanceof TidegateError)) throw error;
    return unreadable({ ...labels, problem: messageOf(error) }, grid);
  }
}
