import { loosely } from "../../sources/tables/columns.ts";
import { unitsKey } from "../../units/units.ts";
import type { VariableInfo } from "./variable.ts";

/** A word for a quantity, and how variables that hold it are known. In a standard name, * stands for anything. */
export interface Term {
  term: string;
  standardNames: string[];
  /** Usual names and long names. */
  names: string[];
  /** A variable found by its name must have one of these, or none. */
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

/** The built-in terms with an operator's additions. */
export function extended(own: Term[]): Term[] {
  const terms = new Map(BUILT_IN_TERMS.map((entry) => [entry.term, entry]));
  for (const entry of own) {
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

function fits(text: string, pattern: string): boolean {
  const [first, ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return text === first;
  const end = rest.reduce(
    (at, part) => (at < 0 || !text.includes(part, at) ? -1 : text.indexOf(part, at) + part.length),
    first.length,
  );
  return text.startsWith(first) && end >= 0 && text.length - last.length >= end && text.endsWith(last);
}

export function isTerm({ term: word, standardNames, names, units }: Term, variable: VariableInfo): boolean {
  if (variable.standardName && standardNames.some((pattern) => fits(variable.standardName as string, pattern)))
    return true;
  // An anomaly or an error often has the name and the units, but is another thing.
  if (
    /anom|error|_err|std|flag|quality|bias|uncertain|deviation|(?<![a-z])(qc|count|mask|sd)(?![a-z])/i.test(
      `${variable.name} ${variable.longName} ${variable.standardName}`,
    )
  )
    return false;
  const usual = new Set([word, ...names].map(loosely));
  const parts = variable.name.split(/[_ .]+/).filter(({ length }) => length > 2);
  const isNamed = [variable.name, variable.longName ?? "", ...parts].some((name) => usual.has(loosely(name)));
  return (
    isNamed &&
    (!variable.units || units.length === 0 || units.some((unit) => unitsKey(unit) === unitsKey(variable.units)))
  );
}
