/** The power of each base quantity in a unit. A speed is `{ length: 1, time: -1 }`. */
export type Dimensions = Record<string, number>;

/** A unit that is written as one word, such as `hPa` or `days`. */
export interface NamedUnit {
  /** The full name in the singular, without any prefix. */
  name: string;
  /** The unit's size in SI base units, prefix included. */
  scale: number;
  dimensions: Dimensions;
  /** For a temperature scale, the kelvins at the scale's zero. */
  zero?: number;
}

interface Definition extends NamedUnit {
  takesPrefixes: boolean;
}

const LENGTH = { length: 1 };
const MASS = { mass: 1 };
const TIME = { time: 1 };
const TEMPERATURE = { temperature: 1 };
const SPEED = { length: 1, time: -1 };
const PRESSURE = { mass: 1, length: -1, time: -2 };
const ENERGY = { mass: 1, length: 2, time: -2 };
const DAY_SECONDS = 86_400;

const BY_NAME = new Map<string, Definition>();
const BY_SYMBOL = new Map<string, Definition>();
const BY_LOWER_CASE_SYMBOL = new Map<string, Definition>();

/** Adds a unit to the tables. `names` and `symbols` are lists with spaces between, and names may be plural in use. */
function define(
  names: string,
  symbols: string,
  scale: number,
  dimensions: Dimensions,
  { takesPrefixes = false, zero }: { takesPrefixes?: boolean; zero?: number } = {},
): void {
  const definition = { name: names.split(" ")[0], scale, dimensions, takesPrefixes, zero };
  for (const name of names.split(" ")) BY_NAME.set(name, definition).set(`${name}s`, definition);
  for (const symbol of symbols.split(" ").filter(Boolean)) {
    BY_SYMBOL.set(symbol, definition);
    // Where two symbols differ only in case, as s and S do, the first to be defined is the usual one.
    if (!BY_LOWER_CASE_SYMBOL.has(symbol.toLowerCase())) BY_LOWER_CASE_SYMBOL.set(symbol.toLowerCase(), definition);
  }
}

/** Adds a unit that is a base quantity of its own, so that it converts to no other unit. */
function defineIsolated(names: string, symbols = ""): void {
  define(names, symbols, 1, { [names.split(" ")[0]]: 1 });
}

const SI = { takesPrefixes: true };

define("metre meter", "m", 1, LENGTH, SI);
define("micron", "", 1e-6, LENGTH);
define("inch inches", "in", 0.0254, LENGTH);
define("foot feet", "ft", 0.3048, LENGTH);
define("ussurveyfoot ussurveyfeet", "", 1200 / 3937, LENGTH);
define("yard", "", 0.9144, LENGTH);
define("fathom", "fm", 1.8288, LENGTH);
define("mile", "mi", 1609.344, LENGTH);
define("nauticalmile nmile", "nmi", 1852, LENGTH);
define("hectare", "ha", 1e4, { length: 2 });
define("litre liter", "l L", 1e-3, { length: 3 }, SI);

define("gram gramme", "g", 1e-3, MASS, SI);
define("tonne metricton", "t", 1e3, MASS);
define("megatonne", "Mt", 1e9, MASS);
define("gigatonne", "Gt", 1e12, MASS);
define("pound", "lb lbs", 0.45359237, MASS);
define("mole", "mol", 1, { amount: 1 }, SI);
define("molar", "", 1e3, { amount: 1, length: -3 }, SI);

define("second sec", "s sec secs", 1, TIME, SI);
define("minute min", "", 60, TIME);
define("hour hr", "h", 3600, TIME);
define("day", "d dy", DAY_SECONDS, TIME);
define("week wk", "", 7 * DAY_SECONDS, TIME);
define("commonyear", "", 365 * DAY_SECONDS, TIME);
// Calendar months and years vary in length, so no constant turns them into days or into each other.
defineIsolated("month mon mth calendarmonth", "mo");
defineIsolated("year yr annum calendaryear", "a y");
define("hertz", "Hz", 1, { time: -1 }, SI);

define("kelvin", "K", 1, TEMPERATURE, { zero: 0 });
// A lone C or F in these files is a temperature, and never coulombs or farads.
define("celsius centigrade", "C", 1, TEMPERATURE, { zero: 273.15 });
define("fahrenheit", "F", 5 / 9, TEMPERATURE, { zero: (459.67 * 5) / 9 });

define("knot", "kn kt kts", 1852 / 3600, SPEED);
define("mph", "", 0.44704, SPEED);
define("kph", "", 1 / 3.6, SPEED);
define("sverdrup", "Sv", 1e6, { length: 3, time: -1 });
define("newton", "N", 1, { mass: 1, length: 1, time: -2 }, SI);
define("dyne", "dyn", 1e-5, { mass: 1, length: 1, time: -2 });
define("pascal", "Pa", 1, PRESSURE, SI);
define("bar", "bar", 1e5, PRESSURE, SI);
define("millibar", "mb", 100, PRESSURE);
define("atmosphere", "atm", 101_325, PRESSURE, SI);
define("mmhg", "", 133.322387415, PRESSURE);
define("inhg", "", 3386.388640341, PRESSURE);
define("joule", "J", 1, ENERGY, SI);
define("langley", "ly", 41_840, { mass: 1, time: -2 });
define("watt", "W", 1, { mass: 1, length: 2, time: -3 }, SI);
define("siemens", "S", 1, { conductance: 1 }, SI);
define("einstein", "E", 1, { photons: 1 }, SI);

define("radian rad", "", 1, { angle: 1 });
define("degree deg", "", Math.PI / 180, { angle: 1 });
defineIsolated("steradian", "sr");
// A position or a bearing says more than an angle does, so it is not converted to radians.
for (const direction of ["east", "west", "north", "south", "true"]) defineIsolated(`degree${direction}`);

define("fraction", "", 1, {});
define("percent", "%", 0.01, {});
define("ppm", "", 1e-6, {});
define("ppb", "", 1e-9, {});
// Practical salinity is near 35 whether a file gives its units as psu, ppt, 1e-3 or 1, so it is never scaled.
defineIsolated("psu ppt");
defineIsolated("dimensionless nondimensional unitless none");
defineIsolated("count number", "#");
defineIsolated("individual ind");
defineIsolated("cell");
defineIsolated("ntu");
defineIsolated("dobson", "DU");

const PREFIXES: { name: string; symbol: string; scale: number }[] = [
  { name: "yotta", symbol: "Y", scale: 1e24 },
  { name: "zetta", symbol: "Z", scale: 1e21 },
  { name: "exa", symbol: "E", scale: 1e18 },
  { name: "peta", symbol: "P", scale: 1e15 },
  { name: "tera", symbol: "T", scale: 1e12 },
  { name: "giga", symbol: "G", scale: 1e9 },
  { name: "mega", symbol: "M", scale: 1e6 },
  { name: "kilo", symbol: "k", scale: 1e3 },
  { name: "hecto", symbol: "h", scale: 100 },
  { name: "deca", symbol: "da", scale: 10 },
  { name: "deka", symbol: "da", scale: 10 },
  { name: "deci", symbol: "d", scale: 0.1 },
  { name: "centi", symbol: "c", scale: 0.01 },
  { name: "milli", symbol: "m", scale: 1e-3 },
  { name: "micro", symbol: "u", scale: 1e-6 },
  { name: "nano", symbol: "n", scale: 1e-9 },
  { name: "pico", symbol: "p", scale: 1e-12 },
  { name: "femto", symbol: "f", scale: 1e-15 },
];

function withPrefix(definition: Definition | undefined, scale: number): NamedUnit | undefined {
  // Nobody counts in kiloseconds, and "Ks-1" or "hs" must not be taken for them.
  if (!definition?.takesPrefixes || (definition.name === "second" && scale > 1e-3)) return undefined;
  return { ...definition, scale: definition.scale * scale };
}

/** Looks a word up as UDUNITS does: symbols in their own letter case, and names in any. */
function findExactly(word: string): NamedUnit | undefined {
  const lowerCase = word.toLowerCase();
  const plain = BY_SYMBOL.get(word) ?? BY_NAME.get(lowerCase);
  if (plain) return plain;
  for (const { name, symbol, scale } of PREFIXES) {
    const byName = lowerCase.startsWith(name) && withPrefix(BY_NAME.get(lowerCase.slice(name.length)), scale);
    if (byName) return byName;
    if (!word.startsWith(symbol)) continue;
    const rest = word.slice(symbol.length);
    // M is the molar only after a small prefix, as in uM. Alone it is a metre in capitals.
    const isMolar = rest === "M" && scale <= 1e-3;
    const bySymbol = withPrefix(isMolar ? BY_NAME.get("molar") : (BY_SYMBOL.get(rest) ?? BY_NAME.get(rest)), scale);
    if (bySymbol) return bySymbol;
  }
  return undefined;
}

/** Looks up a symbol that is in the wrong letter case, such as `MM`, `Kg` or `hpa`. */
function findInAnyCase(word: string): NamedUnit | undefined {
  const lowerCase = word.toLowerCase();
  const plain = BY_LOWER_CASE_SYMBOL.get(lowerCase);
  // "mt" is as likely one metric ton as a million.
  if (plain) return lowerCase === "mt" ? undefined : plain;
  const prefix = PREFIXES.find(({ symbol }) => symbol === lowerCase[0] && "khdcmu".includes(symbol));
  const unit = BY_LOWER_CASE_SYMBOL.get(lowerCase.slice(1));
  // Joules, watts and pascals come in both millions and thousandths, which only the letter case tells apart.
  if (!prefix || (prefix.symbol === "m" && ["joule", "watt", "pascal"].includes(unit?.name ?? ""))) return undefined;
  return withPrefix(unit, prefix.scale);
}

/** What a word's surroundings say about its meaning. */
export interface WordContext {
  /** The whole text is in capitals, so its letter case says nothing. */
  isAllCapitals: boolean;
  /** The word divides the rest, by a slash or a negative power. */
  isDivisor: boolean;
}

/** Returns the unit that a word names, or undefined for an unknown word. */
export function findUnit(word: string, { isAllCapitals, isDivisor }: WordContext): NamedUnit | undefined {
  // A conductivity is in S/m, but the S of m/S is a second.
  if (word === "S") return BY_SYMBOL.get(isDivisor ? "s" : "S");
  // Megametres occur only as Mm-1, and megabars not at all.
  const isMiswritten = isAllCapitals || (word === "Mm" && !isDivisor) || /^Mbar$/i.test(word);
  return isMiswritten ? (findInAnyCase(word) ?? findExactly(word)) : (findExactly(word) ?? findInAnyCase(word));
}

/** Whether the unit is a length of time, calendar months and years included. */
export const isDuration = ({ name, dimensions }: NamedUnit): boolean =>
  dimensions === TIME || name === "month" || name === "year";
