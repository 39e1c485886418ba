import { groupBy } from "../../arrays.ts";
import type { Timeline } from "../../cf/timeline.ts";
import { messageOf, type Notice, quote, TidegateError } from "../../errors.ts";
import { displayName } from "../../sources/address.ts";
import { unitsKey } from "../../units/units.ts";
import { type Holding, labelsOf, type VariableLabels } from "./dataset-index.ts";
import { joinSteps } from "./join-steps.ts";
import type { HeldIn, StepPlace } from "./step-place.ts";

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
    // Files often differ in the last digits of their top level.
    key: ({ level }) => level?.toPrecision(3),
    cause: (odd, usual) =>
      `its level is ${odd.level ?? "not stated"}, and that of the other files ${usual.level ?? "not stated"}`,
  },
  {
    key: ({ levelCount }) => levelCount,
    cause: (odd, usual) => `it has ${odd.levelCount ?? 1} levels, and the other files ${usual.levelCount ?? 1}`,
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

export const unreadableNotice = ({ name, problem }: VariableLabels): Notice => ({
  code: "VARIABLE_UNREADABLE",
  message: `${name} cannot be read: ${problem}.`,
});

/** One variable from every file that holds it, given in the order of their names. */
export function joinFiles(all: HeldIn[]): JoinedVariable {
  const readable = all.filter(({ holding }) => !holding.problem);
  const unreadable = (labels: VariableLabels, grid?: number): JoinedVariable => {
    return {
      labels,
      grid,
      places: [],
      problems: [unreadableNotice(labels)],
    };
  };
  if (readable.length === 0) return unreadable(labelsOf(all[0].holding), all[0].holding.grid);

  const problems: Notice[] = [];
  const leaveOut = ({ location, holding }: HeldIn, cause: string): void =>
    void problems.push({
      code: "FILE_LEFT_OUT",
      message: `${displayName(location)} is left out of ${holding.name}: ${cause}.`,
    });
  for (const file of all) if (file.holding.problem) leaveOut(file, file.holding.problem);
  const files = agreeing(readable, leaveOut);
  const last = files[files.length - 1];
  const [labels, { grid }] = [labelsOf(last.holding), last.holding];
  if (!last.holding.steps) return { labels, grid, places: [{ file: last, index: 0 }], problems };
  try {
    const joined = joinSteps(labels.name, files);
    return { ...joined, labels, grid, problems: [...problems, ...joined.problems] };
  } catch (error) {
    if (!(error instanceof TidegateError)) throw error;
    return unreadable({ ...labels, problem: messageOf(error) }, grid);
  }
}
