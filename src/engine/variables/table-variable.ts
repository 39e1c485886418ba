import { getOrCreate } from "../../arrays.ts";
import { buildTimeline, type Timeline } from "../../cf/timeline.ts";
import { type Notice, quote } from "../../errors.ts";
import { areaKm2 } from "../../geometry/ellipsoid.ts";
import { intersect } from "../../geometry/overlay.ts";
import {
  boxesMeet,
  centroid,
  type Point,
  type Shape,
  shapeBox,
  shapeHolds,
  wrapLongitude,
} from "../../geometry/shape.ts";
import { LEAST_OVERLAP } from "../../geometry/weights.ts";
import { calendarNamed } from "../../units/calendar.ts";
import type { ReadContext } from "../reading/context.ts";
import { type Histogram, tally } from "../reading/histogram.ts";
import { emptySums, FIELDS, MISSING, mergeInto } from "../reading/partial-sums.ts";
import type { Reduction, ReductionOptions, StepResult } from "../reading/reduction.ts";
import { lookupOf, type MemberShare, type Region, type RegionSet } from "../regions/region.ts";
import type { TableValues } from "./stored-types.ts";
import { type ValueRows, type Variable, type VariableInfo, variableId, type Weighting } from "./variable.ts";

/** The members that make up a region, and the weight that a region wholly covered by them would have. */
interface Makeup {
  shares: MemberShare[];
  whole: number;
  /** Set where members cover some of the region twice. */
  overlap?: boolean;
}

async function overlapsOf(set: RegionSet, shape: Shape): Promise<MemberShare[]> {
  const box = shapeBox(shape);
  const shares: MemberShare[] = [];
  for (const member of set.regions.filter((member) => boxesMeet(box, shapeBox(member.shape)))) {
    const weight = areaKm2(await intersect(member.shape, shape));
    if (weight > LEAST_OVERLAP * member.areaKm2) shares.push({ member: member.name, weight });
  }
  return shares;
}

const totalOf = (shares: MemberShare[]): number => shares.reduce((sum, { weight }) => sum + weight, 0);

export function tableTimeline({ steps }: Pick<TableValues, "steps">): Timeline | undefined {
  return steps && buildTimeline({ ...steps, calendar: calendarNamed(steps.calendar) }).timeline;
}

/** A variable of a table that is keyed by the regions of `set`, or without one, an index. */
export class TableVariable implements Variable {
  readonly info: VariableInfo;
  readonly timeline: Timeline | undefined;
  readonly warnings: Notice[];
  readonly rows: ValueRows = {
    rowAt: (point) => this.#rowAt(point),
    valueAt: (row, step) => this.#valueAt(row, step),
  };
  readonly #table: TableValues;
  readonly #set: RegionSet | undefined;
  readonly #members: Map<string, Region>;
  readonly #rowNumbers: Map<string, number>;

  constructor(info: VariableInfo, table: TableValues, set: RegionSet | undefined, warnings: Notice[]) {
    this.info = info;
    this.timeline = tableTimeline(table);
    this.warnings = warnings;
    this.#table = table;
    this.#set = table.members && set;
    this.#members = new Map(set?.regions.map((region) => [region.name, region]));
    this.#rowNumbers = new Map((table.members ?? [""]).map((member, row) => [member, row]));
  }

  mapped(change: (value: number) => number): TableVariable {
    const table = { ...this.#table, values: this.#table.values.map(change) };
    return new TableVariable({ ...this.info, isDirection: false }, table, this.#set, this.warnings);
  }

  get isKeyed(): boolean {
    return !!this.#set;
  }

  describeLayout(): string {
    return this.isKeyed ? "By region" : "An index, without place";
  }

  /** The row of the first region that holds a point, or -1. An index has one row, which holds everywhere. */
  #rowAt([lon, lat]: Point): number {
    const holds = ({ name, shape }: Region): boolean =>
      this.#rowNumbers.has(name) && shapeHolds(shape, [wrapLongitude(lon, -180), lat]);
    const holder = this.#set ? this.#set.regions.find(holds)?.name : "";
    return holder === undefined ? -1 : (this.#rowNumbers.get(holder) as number);
  }

  #valueAt(row: number, step: number): number {
    return this.#table.values[row * (this.#table.steps?.stamps.length ?? 1) + step];
  }

  async #makeupOf(region: Region, weighting: Weighting): Promise<Makeup> {
    const set = this.#set;
    // A region that its mask has emptied still has its stored value.
    const weightOf = ({ areaKm2 }: Region): number => (weighting === "AREA" ? areaKm2 || 1e-100 : 1);
    if (!set) return { shares: [{ member: "", weight: weightOf(region) }], whole: weightOf(region) };
    const members =
      region.origin?.set === set.id ? region.origin.members.flatMap((name) => this.#members.get(name) ?? []) : [];
    if (members.length > 0) {
      const shares = members.map((member) => ({ member: member.name, weight: weightOf(member) }));
      return { shares, whole: totalOf(shares) };
    }
    const overlaps = await getOrCreate(lookupOf(set).overlaps, region.shape, () => overlapsOf(set, region.shape));
    const covered = totalOf(overlaps);
    const overlap = covered > 1.001 * region.areaKm2;
    if (weighting === "AREA") return { shares: overlaps, whole: Math.max(covered, region.areaKm2), overlap };
    const shares = overlaps
      .filter(({ member }) => shapeHolds(region.shape, centroid((this.#members.get(member) as Region).shape)))
      .map(({ member }) => ({ member, weight: 1 }));
    return { shares, whole: shares.length / Math.min(1, covered / region.areaKm2), overlap };
  }

  async over(regions: Region[], { weighting, needsHistograms }: ReductionOptions): Promise<Reduction> {
    const listed = async (region: Region, by: Weighting): Promise<Makeup> => {
      const makeup = await this.#makeupOf(region, by);
      return { ...makeup, shares: makeup.shares.filter(({ member }) => this.#rowNumbers.has(member)) };
    };
    const makeups = await Promise.all(regions.map((region) => listed(region, weighting)));
    const byArea = await Promise.all(regions.map((region) => listed(region, "AREA")));
    const twice = regions.find((_, r) => makeups[r].overlap);
    const resultAt = (step: number): StepResult => this.#resultAt(step, makeups, needsHistograms);
    const id = variableId(this.info);
    return {
      coverage: byArea.map(({ shares, whole }) => totalOf(shares) / whole || 0),
      cellCounts: makeups.map(({ shares }) => shares.length),
      async *scan(steps: number[], reading: ReadContext) {
        if (twice)
          reading.warn({
            code: "MEMBERS_OVERLAP",
            message: `The regions of ${id} overlap within ${quote(twice.name)}, so some of it counts more than once.`,
          });
        for (const step of steps) yield resultAt(step);
        reading.advance?.(steps.length);
      },
    };
  }

  #resultAt(step: number, makeups: Makeup[], needsHistograms: boolean): StepResult {
    const histograms = needsHistograms ? makeups.map((): Histogram => new Map()) : undefined;
    const { values, missingFractions, steps } = this.#table;
    const sums = emptySums(makeups.length);
    for (const [r, { shares, whole }] of makeups.entries()) {
      let missing = shares.length > 0 ? 1 - totalOf(shares) / whole : 1;
      for (const { member, weight } of shares) {
        const at = (this.#rowNumbers.get(member) as number) * (steps?.stamps.length ?? 1) + step;
        missing += (weight / whole) * missingFractions[at];
        if (Number.isNaN(values[at])) continue;
        mergeInto(sums, r * FIELDS, weight, values[at], 0, values[at], values[at], 1);
        if (histograms) tally(histograms[r], values[at], weight);
      }
      sums[r * FIELDS + MISSING] = missing;
    }
    return { step, sums, histograms };
  }
}
