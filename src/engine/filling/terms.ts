import { range } from "../../arrays.ts";
import { type Basis, lineBasis, planeBasis } from "./splines.ts";

/** Means by period and then region, with NaN for none, and all that the model may explain them by. */
export interface Panel {
  values: Float64Array;
  /** The periods' middles, in years. */
  times: number[];
  hasSeason: boolean;
  /** The regions' centroids in a plane. */
  places: number[][];
  /** Laid out like `values`, and standardised. */
  predictors: { name: string; values: Float64Array }[];
}

export type Sizes = Record<"season" | "time" | "space", number>;

/** The product of a function of the period, one of the region, and a predictor. Each may be left out. */
export interface Column {
  inTime?: Float64Array;
  inSpace?: Float64Array;
  by?: Float64Array;
}

/** Columns that share one smoothing parameter. */
export interface Group {
  term: string;
  columns: Column[];
  isFree?: boolean;
  /** Set where each period has coefficients of its own for these columns. */
  isPerPeriod?: boolean;
}

export const PREDICTOR_FORMS = ["linear", "space", "time", "both"] as const;

export interface Form {
  sharesPeriod: boolean;
  hasTensors: boolean;
  periodVariesInSpace: boolean;
  /** Undefined for one that is left out. */
  predictors: ((typeof PREDICTOR_FORMS)[number] | undefined)[];
}

const MOST_REGION_EFFECTS = 150;
const MOST_PERIOD_EFFECTS = 2000;

const leading = ({ linear, smooth }: Basis, count: number): Float64Array[] => [...linear, ...smooth].slice(0, count);

const crossed = (times: Float64Array[], places: Float64Array[], by?: Float64Array): Column[] =>
  times.flatMap((inTime) => places.map((inSpace) => ({ inTime, inSpace, by })));

/** The terms of every form, for one choice of basis sizes. */
export class Terms {
  readonly #panel: Panel;
  readonly #season: Basis;
  readonly #time: Basis;
  readonly #space: Basis;

  constructor(panel: Panel, sizes: Sizes) {
    const { times, places, hasSeason } = panel;
    const first = times.reduce((a, b) => Math.min(a, b));
    const length = times.reduce((a, b) => Math.max(a, b)) - first;
    const none = { linear: [], smooth: [] };
    this.#panel = panel;
    this.#season = hasSeason
      ? lineBasis(
          times.map((time) => time - Math.floor(time)),
          sizes.season,
          true,
        )
      : none;
    this.#time = lineBasis(
      times.map((time) => (time - first) / length),
      sizes.time,
    );
    this.#space = places.length > 1 ? planeBasis(places, sizes.space) : none;
  }

  groupsOf({ sharesPeriod, hasTensors, periodVariesInSpace, predictors }: Form): Group[] {
    const [season, time, space, { places, times }] = [this.#season, this.#time, this.#space, this.#panel];
    const ofTime = (columns: Float64Array[], by?: Float64Array): Column[] => columns.map((inTime) => ({ inTime, by }));
    const ofSpace = (columns: Float64Array[], by?: Float64Array): Column[] =>
      columns.map((inSpace) => ({ inSpace, by }));
    const regions = range(places.length > 1 && places.length <= MOST_REGION_EFFECTS ? places.length : 0);
    const groups: Group[] = [
      { term: "1", columns: [{}], isFree: true },
      { term: "s(season)", columns: ofTime(season.smooth) },
      { term: "s(time)", columns: ofTime(time.linear), isFree: true },
      { term: "s(time)", columns: ofTime(time.smooth) },
      { term: "s(space)", columns: ofSpace(space.linear) },
      { term: "s(space)", columns: ofSpace(space.smooth) },
      {
        term: "re(region)",
        columns: ofSpace(regions.map((region) => Float64Array.from(places, (_, r) => Number(r === region)))),
      },
    ];
    if (hasTensors) {
      const drifting = leading(season, 4).flatMap((one) =>
        leading(time, 4).map((other) => one.map((value, p) => value * other[p])),
      );
      groups.push(
        { term: "ti(season, time)", columns: ofTime(drifting) },
        { term: "ti(season, space)", columns: crossed(leading(season, 4), space.linear) },
        { term: "ti(season, space)", columns: crossed(leading(season, 4), space.smooth.slice(0, 14)) },
        { term: "ti(time, space)", columns: crossed(leading(time, 3), leading(space, 6)) },
      );
    }
    for (const [i, form] of predictors.entries()) {
      const { name, values: by } = this.#panel.predictors[i];
      if (form) groups.push({ term: name, columns: [{ by }], isFree: true });
      if (form === "space" || form === "both")
        groups.push({ term: `s(space, by = ${name})`, columns: ofSpace(leading(space, 8), by) });
      if (form === "time" || form === "both")
        groups.push({ term: `s(time, by = ${name})`, columns: ofTime(leading(time, 6), by) });
    }
    // One region cannot tell what a period shares from noise.
    if (sharesPeriod && places.length > 1) groups.push({ term: "re(period)", columns: [{}], isPerPeriod: true });
    if (periodVariesInSpace && places.length >= 6) {
      const count = Math.min(9, places.length >> 1, Math.floor(MOST_PERIOD_EFFECTS / times.length));
      for (const columns of [space.linear.slice(0, count), space.smooth.slice(0, Math.max(0, count - 2))])
        groups.push({ term: "s(space, by = period)", columns: ofSpace(columns), isPerPeriod: true });
    }
    return groups.filter(({ columns }) => columns.length > 0);
  }
}
