import { getOrCreate, groupBy, range } from "../../arrays.ts";
import { buildTimeline, type Timeline } from "../../cf/timeline.ts";
import type { Notice } from "../../errors.ts";
import { enclosingBox } from "../../geometry/antimeridian.ts";
import { type Box, ringBox, shapeBox, shapeHolds, wrapLongitude } from "../../geometry/shape.ts";
import { STANDARD } from "../../units/calendar.ts";
import { type Histogram, tally } from "../reading/histogram.ts";
import { emptySums, FIELDS, mergeInto } from "../reading/partial-sums.ts";
import type { Reduction, ReductionOptions } from "../reading/reduction.ts";
import type { Region } from "../regions/region.ts";
import type { Observations, VariableLabels } from "./stored-types.ts";
import { type Variable, type VariableInfo, variableId } from "./variable.ts";

/** Observations at positions. Each counts once, in the period that holds its time and every region that holds its place. */
export class StationVariable implements Variable {
  readonly info: VariableInfo;
  readonly timeline: Timeline | undefined;
  readonly sampling: Timeline | undefined;
  readonly warnings: Notice[];
  readonly observations: Observations;
  /** For each step, its observations. */
  readonly #byStep: number[][];

  constructor(info: VariableInfo, observations: Observations, warnings: Notice[]) {
    this.info = info;
    this.observations = observations;
    this.warnings = warnings;
    const { times, values } = observations;
    const stamps = [...Float64Array.from(new Set(times ?? [0])).sort()];
    const steps = new Map(stamps.map((stamp, step) => [stamp, step]));
    this.#byStep = stamps.map(() => []);
    for (const [i, value] of values.entries())
      if (!Number.isNaN(value)) this.#byStep[steps.get(times?.[i] ?? 0) as number].push(i);
    // Their rhythm, if they have one, sets the native periods; but an observation never stands for more than its instant.
    this.timeline = times && buildTimeline({ calendar: STANDARD, stamps }).timeline;
    this.sampling = this.timeline && {
      ...this.timeline,
      cadence: "instants",
      steps: stamps.map((stamp) => ({ start: stamp, end: stamp })),
    };
  }

  mapped(change: (value: number) => number): StationVariable {
    const { info, observations, warnings } = this;
    const values = observations.values.map(change);
    return new StationVariable({ ...info, isDirection: false }, { ...observations, values }, warnings);
  }

  get box(): Box {
    const { lons, lats } = this.observations;
    // The corners of the one-degree strips that hold them are enough to find the narrowest box.
    const strips = groupBy(
      lons.map((lon, i) => [wrapLongitude(lon, -180), lats[i]]),
      ([lon]) => Math.floor(lon),
    );
    return enclosingBox(Array.from(strips.values(), ringBox));
  }

  describeLayout(extent: string): string {
    return `At stations${extent}, in ${this.observations.values.length} rows`;
  }

  async over(regions: Region[], { needsHistograms }: ReductionOptions): Promise<Reduction> {
    const { lons, lats, depths, values } = this.observations;
    const boxes = regions.map(({ shape }) => shapeBox(shape));
    const known = new Map<string, number[]>();
    const holders = lons.map((given, i) =>
      getOrCreate(known, `${given} ${lats[i]}`, () => {
        const [lon, lat] = [wrapLongitude(given, -180), lats[i]];
        return range(regions.length).filter(
          (r) =>
            lon >= boxes[r][0] &&
            lat >= boxes[r][1] &&
            lon <= boxes[r][2] &&
            lat <= boxes[r][3] &&
            shapeHolds(regions[r].shape, [lon, lat]),
        );
      }),
    );
    const cellCounts = regions.map(() => 0);
    for (const places of known.values()) for (const r of places) cellCounts[r]++;
    const [byStep, id] = [this.#byStep, variableId(this.info)];
    return {
      cellCounts,
      async *scan(steps, reading) {
        let [shallowest, deepest] = [Infinity, -Infinity];
        for (const step of steps) {
          const sums = emptySums(regions.length);
          const histograms = needsHistograms ? regions.map((): Histogram => new Map()) : undefined;
          for (const i of byStep[step]) {
            for (const r of holders[i]) {
              mergeInto(sums, r * FIELDS, 1, values[i], 0, values[i], values[i], 1);
              if (histograms) tally(histograms[r], values[i], 1);
              if (depths && !Number.isNaN(depths[i]))
                [shallowest, deepest] = [Math.min(shallowest, depths[i]), Math.max(deepest, depths[i])];
            }
          }
          yield { step, sums, histograms };
        }
        if (deepest - shallowest > 10)
          reading.warn({
            code: "MIXED_DEPTHS",
            message: `The observations of ${id} that were used lie from ${shallowest} to ${deepest} m deep.`,
          });
        reading.advance?.(steps.length);
      },
    };
  }
}

const FLAG = "(qc|qa|qartod|quality|flags?)";
const [FLAG_AFTER, FLAG_BEFORE] = [`^[_ .-]?${FLAG}($|[_ .-])`, `^${FLAG}[_ .-]?$`].map((text) => new RegExp(text));

const isFlagOf = (name: string, other: string): boolean =>
  (other.startsWith(name) && FLAG_AFTER.test(other.slice(name.length))) ||
  (other.endsWith(name) && FLAG_BEFORE.test(other.slice(0, -name.length)));

/** Each agency has its own codes for bad values, so flags are not applied. Flags that are all alike single out nothing. */
export function flagDoubts(
  { name, values }: VariableLabels & Observations,
  all: (VariableLabels & Observations)[],
): Notice[] {
  // A blank is a flag too, where there is a value beside it.
  const differ = (flags: number[]): boolean => new Set(flags.filter((_, i) => !Number.isNaN(values[i]))).size > 1;
  const flags = all.find((other) => isFlagOf(name.toLowerCase(), other.name.toLowerCase()) && differ(other.values));
  const message = `${name} has quality flags in ${flags?.name}, which are not applied. Leave out the rows that they mark as bad.`;
  return flags ? [{ code: "FLAGS_NOT_APPLIED", message }] : [];
}
