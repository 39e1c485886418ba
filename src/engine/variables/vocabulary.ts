import { looseName } from "../../sources/tables/columns.ts";
import { unitsKey } from "../../units/units.ts";
import type { VariableInfo } from "./stored-types.ts";

/** A search word for a quantity, with the signs by which a variable that holds the quantity is recognised. */
export interface Term {
  term: string;
  /** CF standard names, in which * stands for any text. */
  standardNames: string[];
  /** The names and long names that such a variable usually has. */
  names: string[];
  /** A variable that matches only by name must have one of these units, or no units. */
  units: string[];
}

const term = (word: string, standardNames: string, names: string, units: string): Term => ({
  term: word,
  standardNames: standardNames.split(", "),
  names: names.split(", "),
  units: units.split(", "),
});

export const BUILT_IN_TERMS: Term[] = [
  term(
    "temperature",
    "sea_*_temperature, sea_*_temperature_at_sea_floor, air_temperature, surface_temperature",
    "temperature, temp, sst, analysed_sst, tos, thetao, bottomT, tob, t_an, water_temp, wtmp, votemper, sea surface temperature, tas, t2m, airt, atmp",
    "degC, K, degF",
  ),
  term(
    "salinity",
    "sea_*_salinity",
    "salinity, salinite, salt, sal, so, sos, sss, psal, s_an, vosaline",
    "psu, pss, usp, 1, g/kg",
  ),
  term(
    "chlorophyll",
    "*_of_chlorophyll*_in_sea_water",
    "chlorophyll, chlorophyll a, chl, chla, chlor_a, chl_ocx, chlos",
    "mg/m3, ug/l, µg/l, kg/m3",
  ),
  term(
    "oxygen",
    "*_oxygen_in_sea_water",
    "oxygen, dissolved oxygen, o2, doxy, o_an",
    "mmol/m3, mol/m3, umol/kg, µmol/kg, ml/l, mg/l",
  ),
  term(
    "precipitation",
    "*precipitation_amount, *precipitation_flux, *precipitation_rate, rainfall_*",
    "precipitation, precip, pr, prcp, prec, tp, rain, rainfall",
    "mm, m, mm/day, mm/hr, mm/month, mm/m, kg/m2, kg/m2/s",
  ),
  term(
    "wind",
    "wind_speed, eastward_wind, northward_wind",
    "wind, wind speed, wspd, uwnd, vwnd, u10, v10, uas, vas",
    "m/s, knots",
  ),
  term("current", "*sea_water_velocity, sea_water_speed", "current, uo, vo, water_u, water_v, ubar, vbar", "m/s, cm/s"),
  term(
    "bathymetry",
    "sea_floor_depth_below_*, height_above_mean_sea_level",
    "bathymetry, bathy, deptho, h, elevation, rose, topo",
    "m",
  ),
  term("ice", "sea_ice_area_fraction", "ice, aice, siconc, sea ice concentration", "1, %"),
];

/** Returns the built-in terms merged with an operator's additions, in alphabetical order. */
export function withBuiltInTerms(additions: Term[]): Term[] {
  const terms = new Map(BUILT_IN_TERMS.map((entry) => [entry.term, entry]));
  for (const entry of additions) {
    const union = (field: "standardNames" | "names" | "units"): string[] => [
      ...new Set([...(terms.get(entry.term)?.[field] ?? []), ...entry[field]]),
    ];
    terms.set(entry.term, {
      term: entry.term,
      standardNames: union("standardNames"),
      names: union("names"),
      units: union("units"),
    });
  }
  return [...terms.values()].sort((a, b) => a.term.localeCompare(b.term));
}

/** Whether a text matches a pattern in which * stands for any text. */
function matchesWildcard(text: string, pattern: string): boolean {
  const [prefix, ...middleParts] = pattern.split("*");
  const suffix = middleParts.pop();
  if (suffix === undefined) return text === prefix;
  if (!text.startsWith(prefix)) return false;
  let position = prefix.length;
  for (const part of middleParts) {
    const index = text.indexOf(part, position);
    if (index < 0) return false;
    position = index + part.length;
  }
  return text.length - suffix.length >= position && text.endsWith(suffix);
}

// An anomaly, error or flag often has the name and units of a quantity, but does not hold the quantity itself.
const ANCILLARY_WORDS =
  /anom|error|_err|std|flag|quality|bias|uncertain|deviation|(?<![a-z])(qc|count|mask|sd)(?![a-z])/i;

/** Whether a variable holds a term's quantity, judged by its standard name, or else by its names and units. */
export function matchesTerm({ term: word, standardNames, names, units }: Term, variable: VariableInfo): boolean {
  const { name, longName, standardName } = variable;
  if (standardName && standardNames.some((pattern) => matchesWildcard(standardName, pattern))) return true;
  if (ANCILLARY_WORDS.test(`${name} ${longName} ${standardName}`)) return false;
  const usualNames = new Set([word, ...names].map(looseName));
  const nameParts = name.split(/[_ .]+/).filter(({ length }) => length > 2);
  const hasUsualName = [name, longName ?? "", ...nameParts].some((text) => usualNames.has(looseName(text)));
  if (!hasUsualName) return false;
  return !variable.units || units.length === 0 || units.some((unit) => unitsKey(unit) === unitsKey(variable.units));
}
