import { groupBy, range } from "../../arrays.ts";
import { type Fit, fitGroups } from "./reml.ts";
import { type Form, type Group, type Panel, PREDICTOR_FORMS, type Sizes, Terms } from "./terms.ts";

export interface ModelTerm {
  name: string;
  basisSize: number;
  edf: number;
}

export interface Model {
  formula: string;
  aic: number;
  edf: number;
  residualStdDev: number;
  terms: ModelTerm[];
  form: Form;
  sizes: Sizes;
}

export interface FitTask {
  panel: Panel;
  /** Left out: the forms are ranked, and the sizes grown as need be. */
  fixed?: Pick<Model, "form" | "sizes">;
}

export interface Fitted {
  /** Best first. */
  models: Model[];
  /** The best one's, laid out like the panel's values. Errors are given only where those are NaN. */
  estimates: Float64Array;
  stdErrors: Float64Array;
}

// A basis is too small once the fit uses this share of it.
const NEARLY_FULL = 0.8;

type Candidate = Model & { fit: Fit };

function candidateOf(panel: Panel, form: Form, sizes: Sizes, groups: Group[], known: Map<string, number>): Candidate {
  const keys = groups.map(({ term }, g) => `${term} ${groups[g - 1]?.term === term}`);
  // A parameter that has run away would take long to come back.
  const fit = fitGroups(
    panel,
    groups,
    keys.map((key) => Math.min(1e4, known.get(key) ?? 10)),
  );
  for (const [g, key] of keys.entries()) known.set(key, fit.lambdas[g]);
  const terms = Array.from(
    groupBy(range(groups.length), (g) => groups[g].term),
    ([name, own]) => ({
      name,
      basisSize: own.reduce(
        (sum, g) => sum + groups[g].columns.length * (groups[g].isPerPeriod ? panel.times.length : 1),
        0,
      ),
      edf: own.reduce((sum, g) => sum + fit.edfs[g], 0),
    }),
  );
  const formula = `mean ~ ${terms.map(({ name }) => name).join(" + ")}`;
  return {
    formula,
    aic: fit.aic,
    edf: fit.edfs.reduce((a, b) => a + b),
    residualStdDev: Math.sqrt(fit.variance),
    terms,
    form,
    sizes,
    fit,
  };
}

function largestSizes({ times, values, places }: Panel): Sizes {
  const seen = times.filter((_, p) =>
    values.subarray(p * places.length, (p + 1) * places.length).some((value) => !Number.isNaN(value)),
  );
  const phases = new Set(seen.map((time) => Math.round(100 * (time - Math.floor(time))))).size;
  return {
    season: Math.max(4, Math.min(24, phases)),
    time: Math.max(4, Math.min(80, seen.length >> 1)),
    space: Math.min(80, places.length),
  };
}

/** The forms in turn, then each predictor's on the best so far, then larger bases for the winner. */
function ranked(panel: Panel): Candidate[] {
  const most = largestSizes(panel);
  const first = { season: Math.min(8, most.season), time: Math.min(10, most.time), space: Math.min(20, most.space) };
  const [candidates, lambdas] = [new Map<string, Candidate>(), new Map<string, number>()];
  const best = (): Candidate => [...candidates.values()].reduce((a, b) => (b.aic < a.aic ? b : a));
  const consider = (form: Form, sizes = first): void => {
    const groups = new Terms(panel, sizes).groupsOf(form);
    const key = groups.map(({ term, columns }) => `${term}${columns.length}`).join();
    if (!candidates.has(key)) candidates.set(key, candidateOf(panel, form, sizes, groups, lambdas));
  };
  const predictors = panel.predictors.map(() => undefined);
  for (const level of [0, 1, 2, 3])
    consider({ sharesPeriod: level > 0, hasTensors: level > 1, periodVariesInSpace: level > 2, predictors });
  for (const i of panel.predictors.keys()) {
    const { form } = best();
    for (const own of PREDICTOR_FORMS) consider({ ...form, predictors: form.predictors.with(i, own) });
  }
  for (let { form, sizes, terms } = best(); ; ) {
    const grown = { ...sizes };
    for (const margin of ["season", "time", "space"] as const) {
      const term = terms.find(({ name }) => name === `s(${margin})`);
      if (term && term.edf > NEARLY_FULL * term.basisSize) grown[margin] = Math.min(most[margin], 2 * sizes[margin]);
    }
    const count = candidates.size;
    consider(form, grown);
    if (candidates.size === count) break;
    ({ sizes, terms } = [...candidates.values()][count]);
  }
  return [...candidates.values()].sort((a, b) => a.aic - b.aic);
}

/** Runs in a worker. */
export default function fitPanel({ panel, fixed }: FitTask): Fitted {
  const candidates = fixed
    ? [candidateOf(panel, fixed.form, fixed.sizes, new Terms(panel, fixed.sizes).groupsOf(fixed.form), new Map())]
    : ranked(panel);
  const [{ fit }] = candidates;
  return {
    models: candidates.map(({ fit: _, ...model }) => model),
    estimates: panel.values.map((_, slot) => fit.at(slot)),
    stdErrors: panel.values.map((value, slot) =>
      Number.isNaN(value) ? Math.sqrt(fit.variance + fit.varianceAt(slot)) : Number.NaN,
    ),
  };
}
