import { groupBy, range } from "../../arrays.ts";
import { badInput, distinctNotices, type Notice, quote } from "../../errors.ts";
import { asDepths } from "../../sources/tables/point-rows.ts";
import { conversion, unitsKey } from "../../units/units.ts";
import type { RunContext } from "../reading/context.ts";
import type { Depth } from "../reading/depth.ts";
import { type Variable, variableId } from "../variables/variable.ts";
import { needsTime } from "./given-points.ts";
import { type Points, type SampleOptions, samplePoints } from "./sample.ts";
import type { SampleStatus } from "./sample-column.ts";
import { type Scores, scoresOf } from "./scores.ts";
import { withoutTide } from "./tide-filter.ts";

/** Each list runs along the observations. NaN is no value. */
export interface Observed extends Points {
  values: Float64Array;
  stations?: (string | undefined)[];
  units?: string;
  warnings: Notice[];
}

export interface StationScores extends Scores {
  name: string;
  /** The first of its observations. */
  lon: number;
  lat: number;
  /** OK where it has a pair, and otherwise why not. */
  status: SampleStatus;
  points: number[];
}

export interface Comparison extends Scores {
  variable: Variable;
  /** With its values in the model's units, and filtered like the model's. */
  observed: Observed & { stations: string[] };
  model: Float64Array;
  status: SampleStatus[];
  stations: StationScores[];
  warnings: Notice[];
}

/** The observations of a station table. A `depth` goes before their own. */
export function observedIn(variable: Variable, { depth, units }: { depth?: Depth; units?: string }): Observed {
  if (!variable.observations)
    throw badInput(`${variableId(variable.info)} does not hold stations. Give a table with positions.`);
  const { lons, lats, depths, times = lons.map(() => Number.NaN), values } = variable.observations;
  const [east, north, when, what] = [lons, lats, times, values].map((list) => Float64Array.from(list));
  return {
    lons: east,
    lats: north,
    depths: depths && !depth ? asDepths(Float64Array.from(depths)) : undefined,
    times: when,
    values: what,
    units: units ?? variable.info.units,
    warnings: variable.warnings,
  };
}

/** Several sets of observations as one, in the units of the first. */
export function pooled(parts: Observed[]): Observed {
  const [{ units }] = parts;
  const joined = (listOf: (part: Observed) => ArrayLike<number> | undefined): Float64Array =>
    Float64Array.from(parts.flatMap((part) => Array.from(listOf(part) ?? part.lons.map(() => Number.NaN))));
  const values = joined((part) => {
    const convert = conversion(part.units, units);
    if (convert) return part.values.map(convert);
    throw badInput(
      `Some observations are in ${quote(units ?? "")}, and others in ${quote(part.units ?? "")}. Compare them apart, or give --units.`,
    );
  });
  const [lons, lats, times, depths] = (["lons", "lats", "times", "depths"] as const).map((list) =>
    joined((part) => part[list]),
  );
  return {
    lons,
    lats,
    times,
    depths,
    values,
    units,
    stations: parts.flatMap(stationsOf),
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}

/** Without names, each position that is measured again and again is a station, and anything else is a track. */
function stationsOf({ lons, lats, stations }: Observed): string[] {
  // A name that starts with a minus sign would have to be guarded against spreadsheets.
  const degrees = (value: number, letters: string): string => Math.abs(value) + letters[Number(value < 0)];
  const positions = Array.from(lons, (lon, i) => `${degrees(lats[i], "NS")} ${degrees(lon, "EW")}`);
  const isFixed = new Set(positions).size <= Math.max(1, positions.length / 2);
  return positions.map((position, i) => stations?.[i] || (isFixed ? position : "track"));
}

function inUnitsOf({ info }: Variable, { values, units }: Observed, warnings: Notice[]): Float64Array {
  const convert = conversion(units, info.units);
  const [theirs, ours] = [units, info.units].map((text) => quote(text ?? ""));
  if (!units && unitsKey(info.units) === unitsKey("K") && values.some((value) => value < 100))
    warnings.push({
      code: "UNITS_DIFFER",
      message: `${variableId(info)} is in kelvin, and the observations state no units. If they are in Celsius, give units (--units degC).`,
    });
  if (!units || !info.units) return values;
  if (!convert)
    warnings.push({
      code: "UNITS_DIFFER",
      message: `The observations are in ${theirs} and ${variableId(info)} is in ${ours}. They are compared as they are.`,
    });
  else if (convert(1) !== 1)
    warnings.push({ code: "UNITS_CONVERTED", message: `The observations were converted from ${theirs} to ${ours}.` });
  return convert ? values.map(convert) : values;
}

/** Both sides are filtered at the same times, for each station and depth. */
function removeTide({ times, depths, stations, values }: Comparison["observed"], model: Float64Array): void {
  const complete = range(values.length).filter((i) => !Number.isNaN(values[i] + model[i] + times[i]));
  const filtered = [values, model].map((side) => side.map(() => Number.NaN));
  for (const series of groupBy(complete, (i) => `${depths?.[i]} ${stations[i]}`).values()) {
    series.sort((a, b) => times[a] - times[b]);
    for (const [s, side] of [values, model].entries()) {
      const slow = withoutTide(
        series.map((i) => times[i]),
        series.map((i) => side[i]),
      );
      for (const [place, i] of series.entries()) filtered[s][i] = slow[place];
    }
  }
  values.set(filtered[0]);
  model.set(filtered[1]);
}

/** Scores a variable against observations, overall and for each station. */
export async function compare(
  variable: Variable,
  given: Observed,
  options: SampleOptions & { removeTide?: boolean },
  run: RunContext,
): Promise<Comparison> {
  const { isDirection } = variable.info;
  if (options.removeTide && isDirection)
    throw badInput("The tide cannot be removed from a direction. Compare the eastward and northward parts.");
  if (needsTime(variable) && given.times.length > 0 && given.times.every(Number.isNaN))
    throw badInput(`The observations have no times, which ${variableId(variable.info)} needs.`);
  const sampled = await samplePoints([variable], given, options, run);
  const [{ values: model, status }] = sampled.columns;
  const warnings = [...given.warnings, ...sampled.warnings];
  const observed = { ...given, values: inUnitsOf(variable, given, warnings).slice(), stations: stationsOf(given) };
  if (options.removeTide) removeTide(observed, model);
  const placed = range(model.length).filter((i) => !Number.isNaN(given.lons[i]));
  const stations = Array.from(
    groupBy(placed, (i) => observed.stations[i]),
    ([name, points]): StationScores => {
      const scores = scoresOf(model, observed.values, points, isDirection);
      const outside = (["OUTSIDE_DOMAIN", "OUTSIDE_TIME"] as const).findLast((why) =>
        points.some((i) => status[i] === why),
      );
      const why = outside && points.every((i) => status[i].startsWith("OUTSIDE")) ? outside : "NO_DATA";
      return {
        ...scores,
        name,
        points,
        lon: given.lons[points[0]],
        lat: given.lats[points[0]],
        status: scores.count > 0 ? "OK" : why,
      };
    },
  );
  const scores = scoresOf(model, observed.values, placed, isDirection);
  if (scores.count === 0) {
    const cure = options.removeTide
      ? "Removing the tide needs 71 hours of pairs, at most 3 hours apart."
      : "Each station's status says why.";
    warnings.push({
      code: "NO_PAIRS",
      message: `No observation has a value of ${variableId(variable.info)} beside it. ${cure}`,
    });
  }
  return { ...scores, variable, observed, model, status, stations, warnings: distinctNotices(warnings) };
}
