import { getMoonIllumination } from "suncalc";
import { range } from "../../arrays.ts";
import type { Timeline } from "../../cf/timeline.ts";
import { badInput, type Notice } from "../../errors.ts";
import { RegularGrid } from "../../geometry/regular-grid.ts";
import { photoperiod, sunAngle } from "../../geometry/sun.ts";
import { enforceLimit } from "../../limits.ts";
import { LOCAL_COSTS } from "../../sources/byte-source.ts";
import { DAY, dateAt, HOUR, MINUTE, STANDARD, startOf, timeOfDay, translate } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";
import type { CellReader, Plane } from "../reading/cell-reader.ts";
import { askedSpan, type Period, type TimeSelector } from "../time/periods.ts";
import { CellVariable } from "./cell-variable.ts";
import { type Variable, type VariableInfo, type VariableWithCells, variableId } from "./variable.ts";

export const SKY = "sky";

interface Quantity extends Pick<VariableInfo, "units" | "longName"> {
  /** The longest time over which it counts as constant. */
  grain: number;
  at(time: number): (lon: number, lat: number) => number;
}

const everywhere = (valueAt: (time: number) => number) => (time: number) => {
  const value = valueAt(time);
  return () => value;
};

const QUANTITIES: Record<string, Quantity> = {
  sun_angle: {
    units: "degrees",
    longName: "The sun's height above the horizon, without refraction",
    grain: 30 * MINUTE,
    at: sunAngle,
  },
  photoperiod: { units: "hours", longName: "The time from sunrise to sunset", grain: DAY, at: photoperiod },
  lunar_phase: {
    units: "1",
    longName: "The moon's phase: 0 is new, 0.5 full, and 1 new again",
    grain: HOUR,
    at: everywhere((time) => getMoonIllumination(new Date(time)).phase),
  },
  day_of_year: {
    longName: "The day of the year in UTC, from 1",
    grain: DAY,
    at: everywhere((time) => 1 + Math.floor((time - startOf(STANDARD, dateAt(STANDARD, time).year)) / DAY)),
  },
  hour_of_day: {
    units: "hours",
    longName: "The time of day in UTC",
    grain: HOUR,
    at: everywhere((time) => timeOfDay(time) / HOUR),
  },
};

const CELL_DEGREES = 0.25;
const centreAt = (first: number, index: number): number => first + (index + 0.5) * CELL_DEGREES;
const axisFrom = (first: number) => ({ centres: range((-2 * first) / CELL_DEGREES).map((i) => centreAt(first, i)) });

// Every sky variable lies on this one grid, which is built on first use, so that they share its weights.
let globalGrid: RegularGrid | undefined;

/** The stretches between whole multiples of `grain`. An instant stays one. */
function cut(spans: Span[], grain: number): Span[] {
  const counts = spans.map(({ start, end }) => Math.max(1, Math.ceil(end / grain) - Math.floor(start / grain)) || 0);
  enforceLimit(
    "periods",
    counts.reduce((a, b) => a + b, 0),
    "The number of steps at which the sky is computed",
    "Ask for a shorter time.",
  );
  return spans.flatMap(({ start, end }, s) =>
    range(counts[s], Math.floor(start / grain)).map((i) => ({
      start: Math.max(start, i * grain),
      end: Math.min(end, (i + 1) * grain),
    })),
  );
}

/** Computed rather than read, and so without steps of its own. */
export class SkyVariable implements Variable {
  readonly info: VariableInfo;
  readonly warnings: Notice[] = [];
  readonly #quantity: Quantity;

  constructor(name: string) {
    this.#quantity = QUANTITIES[name];
    this.info = { dataset: SKY, name, units: this.#quantity.units, longName: this.#quantity.longName };
  }

  get grain(): number {
    return this.#quantity.grain;
  }

  describeLayout(): string {
    return "An index, without place";
  }

  over(): never {
    throw badInput(`${variableId(this.info)} needs a time.`);
  }

  meanAt(lon: number, lat: number, { spans, calendar }: Pick<Period, "spans" | "calendar">): number {
    const { at, grain } = this.#quantity;
    let [total, length] = [0, 0];
    for (const { start, end } of cut(spans, grain)) {
      total += at(translate((start + end) / 2, calendar, STANDARD))(lon, lat) * (end - start || 1);
      length += end - start || 1;
    }
    return total / length;
  }

  /** The same as cells and steps that fill the periods. */
  during(periods: Period[]): VariableWithCells {
    const { at, grain } = this.#quantity;
    const calendar = periods[0]?.calendar ?? STANDARD;
    const spans = periods.flatMap((period) => period.spans);
    // Periods may overlap, and steps may not.
    const edges = Float64Array.from(
      new Set(cut(spans, grain).flatMap(({ start, end }) => [start, end > start ? end : start + 1])),
    ).sort();
    const steps = Array.from(edges.subarray(1), (end, i) => ({ start: edges[i], end })).filter(
      ({ start, end }) => end - start <= grain,
    );
    globalGrid ??= new RegularGrid(axisFrom(-180), axisFrom(-90));
    const reader: CellReader = {
      costs: async () => ({ ...LOCAL_COSTS, requestWorth: 100 }),
      batches: (wanted) => wanted.map((step) => [step]),
      read: async (wanted, { row, column, columns }) =>
        wanted.map(
          (step): Plane =>
            (into) => {
              const valueAt = at(translate((steps[step].start + steps[step].end) / 2, calendar, STANDARD));
              for (let i = 0; i < into.length; i++)
                into[i] = valueAt(centreAt(-180, column + (i % columns)), centreAt(-90, row + Math.floor(i / columns)));
              return into;
            },
        ),
      close: async () => {},
    };
    return new CellVariable({
      info: this.info,
      warnings: [],
      timeline: { calendar, steps, cadence: "spans", climatology: false, problems: [] },
      cells: globalGrid,
      open: () => reader,
    });
  }
}

export const SKY_VARIABLES: SkyVariable[] = Object.keys(QUANTITIES).map((name) => new SkyVariable(name));

/** The timelines that set a question's periods. Asked alone, the sky has days, and needs both ends of its time. */
export function timelinesOf(variables: Variable[], { from, to, years, bins }: TimeSelector): Timeline[] {
  const timelines = variables.flatMap(({ timeline }) => timeline ?? []);
  if (timelines.some(({ climatology }) => !climatology) || bins || !variables.some((variable) => variable.during))
    return timelines;
  const asked = askedSpan(from, to, STANDARD);
  const start = Math.max(
    asked.start,
    years
      ? startOf(
          STANDARD,
          years.reduce((a, b) => Math.min(a, b), 99_999),
        )
      : -Infinity,
  );
  const end = Math.min(asked.end, years ? startOf(STANDARD, years.reduce((a, b) => Math.max(a, b), 0) + 1) : Infinity);
  if (!Number.isFinite(start + end)) throw badInput("The sky has no first or last step. Give from and to, or years.");
  const steps = [start, end - 1].map((time) => ({ start: time - timeOfDay(time), end: time - timeOfDay(time) + DAY }));
  return [...timelines, { calendar: STANDARD, steps, cadence: "DAY", climatology: false, problems: [] }];
}
