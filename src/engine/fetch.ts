import { badInput, distinctNotices, listed, type Notice, quote } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { Access } from "../sources/access.ts";
import { type Period, planPeriods, type TimeSelector } from "./periods.ts";
import type { Region } from "./region.ts";
import { asShare, type Series } from "./series.ts";
import { type StepShares, stepShares } from "./step-shares.ts";
import { addStep, emptySums, FIELDS, MISSING, type Sums } from "./sums.ts";
import { type Reading, type Reduction, type Variable, variableId, type Weighting } from "./variable.ts";

export interface Question {
  variables: Variable[];
  regions: Region[];
  time?: TimeSelector;
  weighting?: Weighting;
  maxMissingFraction?: number;
  skipFailedSources?: boolean;
  needsSpread: boolean;
}

export interface FetchResult {
  periods: Period[];
  variables: Variable[];
  /** By region, then by variable. */
  series: Series[];
  warnings: Notice[];
}

async function periodSums(reduction: Reduction, shares: StepShares, periods: number, reading: Reading): Promise<Sums> {
  const regions = reduction.coverage.length;
  const sums = emptySums(periods * regions);
  const filled = new Float64Array(periods);
  const steps = [...shares.keys()].sort((a, b) => a - b);
  for await (const [step, stepSums] of reduction.scan(steps, reading)) {
    for (const [period, share] of shares.get(step) ?? []) {
      addStep(sums, period, stepSums, share);
      filled[period] += share;
    }
  }
  // Time that no step fills is missing everywhere.
  for (let slot = 0; slot < periods * regions; slot++)
    sums[slot * FIELDS + MISSING] += 1 - filled[Math.floor(slot / regions)];
  return sums;
}

function placeWarnings({ info }: Variable, regions: Region[], { coverage, cellCounts }: Reduction): Notice[] {
  const names = (test: (index: number) => boolean): string =>
    listed(
      regions.filter((region, index) => region.areaKm2 > 0 && test(index)).map(({ name }) => quote(name)),
      5,
    );
  const outside = names((index) => coverage[index] === 0);
  const between = names((index) => coverage[index] > 0 && cellCounts[index] === 0);
  const id = variableId(info);
  return [
    outside && {
      code: "OUTSIDE_DOMAIN",
      message: `${id} has no cells in ${outside}. If it should, check that longitude comes before latitude.`,
    },
    between && {
      code: "NO_CELL_CENTER",
      message: `No cell of ${id} has its centre in ${between}. Weigh by area instead.`,
    },
  ].filter((notice) => notice !== "");
}

function check({ variables, regions, maxMissingFraction: most }: Question): void {
  if (variables.length === 0) throw badInput("Name at least one variable, as dataset/variable.");
  if (regions.length === 0) throw badInput("Select at least one region.");
  if (most !== undefined && !(most >= 0 && most <= 1))
    throw badInput(`maxMissingFraction is ${most}. Give a share from 0 to 1.`);
  const unreadable = variables.find(({ info }) => info.problem);
  if (unreadable) throw badInput(`${variableId(unreadable.info)} cannot be read: ${unreadable.info.problem}.`);
}

/** Answers "these variables, by region and time". `onProgress` is told the steps read so far, and their total. */
export async function fetchSeries(
  question: Question,
  access: Access,
  onProgress?: (what: string, done: number, total: number) => void,
): Promise<FetchResult> {
  check(question);
  const { variables, regions, weighting = "AREA", maxMissingFraction = 1, needsSpread } = question;
  const warnings = [...variables, ...regions].flatMap((subject) => subject.warnings);
  const warn = (notice: Notice): void => void warnings.push(notice);
  const periods = planPeriods(
    question.time ?? {},
    variables.flatMap(({ timeline }) => timeline ?? []),
    warn,
  );
  const size = periods.length * regions.length * variables.length;
  enforceLimit(
    "results",
    size,
    `The number of regions × variables × periods, ${size},`,
    "Ask for fewer at once, or for a longer step.",
  );

  const shares = variables.map(({ timeline }) => stepShares(periods, timeline));
  const total = shares.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  const advance = (steps: number): void => {
    done += steps;
    onProgress?.("Reading steps", done, total);
  };
  const reading: Reading = { access, skipFailed: question.skipFailedSources, warn, advance };
  const byVariable: Omit<Series, "warnings">[][] = [];
  for (const [index, variable] of variables.entries()) {
    const reduction = await variable.over(regions, { weighting, needsSpread });
    warnings.push(...placeWarnings(variable, regions, reduction));
    if (shares[index].size === 0 && periods.length > 0) {
      warn({ code: "OUTSIDE_TIME", message: `${variableId(variable.info)} has no steps in the periods asked for.` });
    }
    const sums = await periodSums(reduction, shares[index], periods.length, reading);
    const shared = { variable: variable.info, periods, maxMissingFraction, sums, stride: regions.length * FIELDS };
    byVariable.push(
      regions.map((region, r) => ({
        ...shared,
        region,
        first: r * FIELDS,
        coverage: asShare(reduction.coverage[r]),
        cellCount: reduction.cellCounts[r],
      })),
    );
  }
  const distinct = distinctNotices(warnings);
  const series = regions.flatMap((_, r) => byVariable.map((ofVariable) => ({ ...ofVariable[r], warnings: distinct })));
  return { periods, variables, series, warnings: distinct };
}
