import { groupBy, range } from "../../arrays.ts";
import { badInput, notFound } from "../../errors.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { type Filling, fitInWorker, isEnough, observedPeriods } from "./filling.ts";

const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;
const orNone = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

export interface Autocorrelation {
  basisSize: number;
  edf: number;
  lag1?: number;
}

/** The best form, fitted again with each of these sizes for its basis in time. */
export async function autocorrelations(
  { panel, fitted }: Filling,
  basisSizes: number[],
  access: SourceAccess,
): Promise<Autocorrelation[]> {
  if (basisSizes.length > 10 || basisSizes.some((size) => size < 3 || size > 200))
    throw badInput("Give up to 10 basis sizes, each from 3 to 200.");
  const results: Autocorrelation[] = [];
  for (const basisSize of fitted ? basisSizes : []) {
    const [{ form, sizes }] = fitted?.models ?? [];
    // Centring takes one function out of a basis.
    const { models, estimates } = await fitInWorker(
      { panel, fixed: { form, sizes: { ...sizes, time: basisSize + 1 } } },
      access,
    );
    const residuals = Array.from(panel.values, (value, slot) => value - estimates[slot]);
    const lagged = (lag: number): number =>
      mean(
        residuals.map((residual, slot) => residual * residuals[slot + lag]).filter((product) => !Number.isNaN(product)),
      );
    results.push({
      basisSize,
      edf: models[0].terms.find(({ name }) => name === "s(time)")?.edf ?? 0,
      lag1: orNone(lagged(panel.places.length) / lagged(0)),
    });
  }
  return results;
}

export interface GapCheck {
  count: number;
  rmse?: number;
  climatologyRmse?: number;
  coverage?: number;
}

export interface Cutting {
  width: number;
  /** Labels of the periods at which gaps start, in every region. */
  positions?: string[];
  gapsPerRegion?: number;
  seed?: number;
}

/** Mulberry32. */
function randomFrom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Hides some values, fits again, and scores the filling there beside each region's plain mean for that month. */
export async function checkGaps(
  { panel, periods, fitted }: Filling,
  cutting: Cutting,
  access: SourceAccess,
): Promise<GapCheck> {
  const { width, positions, gapsPerRegion = Math.max(1, Math.round(periods.length / width / 10)), seed = 1 } = cutting;
  if (!(width >= 1 && width <= periods.length - 2))
    throw badInput(`The width is ${width}. Give from 1 to ${periods.length - 2} periods.`);
  if (!(gapsPerRegion >= 1 && gapsPerRegion <= periods.length))
    throw badInput(`gapsPerRegion is ${gapsPerRegion}. Give from 1 to ${periods.length}.`);
  const [labels, regions, random] = [periods.map(({ label }) => label), panel.places.length, randomFrom(seed)];
  const stray = positions?.find((label) => !labels.includes(label));
  if (stray !== undefined) throw notFound("period", stray, labels);
  const cut = { ...panel, values: panel.values.slice() };
  for (const region of range(regions)) {
    const starts =
      positions?.map((label) => labels.indexOf(label)) ??
      range(gapsPerRegion).map(() => 1 + Math.floor(random() * (periods.length - width - 1)));
    for (const start of starts)
      for (const period of range(width, start)) cut.values[period * regions + region] = Number.NaN;
  }
  if (!fitted || !isEnough(cut)) return { count: 0 };
  const { estimates, stdErrors } = await fitInWorker({ panel: cut, fixed: fitted.models[0] }, access);
  const seen = observedPeriods(cut);
  const slots = range(cut.values.length, 0);
  const hidden = slots.filter(
    (slot) =>
      Number.isNaN(cut.values[slot]) &&
      !Number.isNaN(panel.values[slot]) &&
      slot >= seen[0] * regions &&
      slot < (seen[seen.length - 1] + 1) * regions,
  );
  const known = slots.filter((slot) => !Number.isNaN(cut.values[slot]));
  const monthOf = (slot: number): number =>
    panel.hasSeason ? Math.floor(12 * panel.times[Math.floor(slot / regions)]) % 12 : 0;
  // A region that lacks the month takes that of all regions, or else the mean of everything.
  const normals = [(slot: number) => `${monthOf(slot)} ${slot % regions}`, monthOf, () => 0].map((keyOf) => {
    const means = new Map(
      Array.from(groupBy<number, unknown>(known, keyOf), ([key, own]) => [
        key,
        mean(own.map((slot) => cut.values[slot])),
      ]),
    );
    return (slot: number) => means.get(keyOf(slot));
  });
  const rmseOf = (guess: (slot: number) => number): number | undefined =>
    orNone(Math.sqrt(mean(hidden.map((slot) => (guess(slot) - panel.values[slot]) ** 2))));
  return {
    count: hidden.length,
    rmse: rmseOf((slot) => estimates[slot]),
    climatologyRmse: rmseOf((slot) => normals.flatMap((normal) => normal(slot) ?? [])[0]),
    coverage: orNone(
      mean(hidden.map((slot) => Number(Math.abs(estimates[slot] - panel.values[slot]) <= 1.96 * stdErrors[slot]))),
    ),
  };
}
