import { badInput, quote } from "../errors.ts";

/** The date and the variable that a file's name states. */
export interface NameParts {
  /** The date in ISO 8601, as precise as the name gives it: 2018, 2018-08, 2018-08-01 or 2018-08-01T06. */
  date?: string;
  variable?: string;
}

/** Extracts the date and the variable from a path, or returns undefined if the path does not match. */
export type NamePattern = (path: string) => NameParts | undefined;

const FIELDS: Record<string, string> = {
  yyyy: "\\d{4}",
  mm: "0[1-9]|1[0-2]",
  dd: "0[1-9]|[12]\\d|3[01]",
  doy: "00[1-9]|0[1-9]\\d|[12]\\d\\d|3[0-5]\\d|36[0-6]",
  hh: "[01]\\d|2[0-3]",
  min: "[0-5]\\d",
  ss: "[0-5]\\d",
  variable: "[^/]+?",
};
/** A field makes sense only if the pattern also has one of the fields listed for it. */
const REQUIRED_FIELDS: Record<string, string[]> = {
  mm: ["yyyy"],
  dd: ["mm"],
  doy: ["yyyy"],
  hh: ["dd", "doy"],
  min: ["hh"],
  ss: ["min"],
};
// Each wildcard multiplies the backtracking that is needed to find that a name does not match.
const MAX_WILDCARDS = 4;

function dateOf({ yyyy, mm, dd, doy, hh, min, ss }: Record<string, string | undefined>): string | undefined {
  if (!yyyy) return undefined;
  const day = doy
    ? new Date(Date.parse(yyyy) + (Number(doy) - 1) * 86_400_000).toISOString().slice(0, 10)
    : [yyyy, mm, dd].filter(Boolean).join("-");
  return hh ? `${day}T${[hh, min, ss].filter(Boolean).join(":")}` : day;
}

/**
 * Compiles a pattern such as sst.{yyyy}{mm}{dd}.nc. It matches a file's name or, if it has slashes, the end of the
 * path. If a field appears twice, its first value is used.
 */
export function parsePattern(pattern: string): NamePattern {
  const seen = new Set<string>();
  let wildcards = 0;
  const source = pattern.replace(/\{([^{}]*)\}|[^\w/]/g, (token, fieldName?: string) => {
    const field = fieldName?.toLowerCase();
    if (token === "*" || field === "*" || field === "variable") wildcards++;
    if (token === "*" || field === "*") return "[^/]*?";
    if (field === undefined) return token === "?" ? "[^/]" : `\\${token}`;
    if (!Object.hasOwn(FIELDS, field))
      throw badInput(`The pattern has ${quote(token)}. Its fields are {*}, {${Object.keys(FIELDS).join("}, {")}}.`);
    const group = seen.has(field) ? ":" : `<${field}>`;
    seen.add(field);
    return `(?${group}${FIELDS[field]})`;
  });
  const incomplete = [...seen].find(
    (field) => REQUIRED_FIELDS[field] && !REQUIRED_FIELDS[field].some((needed) => seen.has(needed)),
  );
  if (incomplete) throw badInput(`The pattern has {${incomplete}} without {${REQUIRED_FIELDS[incomplete][0]}}.`);
  if (wildcards > MAX_WILDCARDS)
    throw badInput(`The pattern has more than ${MAX_WILDCARDS} of {*} and {variable}. Spell out more of the name.`);
  const expression = new RegExp(`(?:^|/)${source}$`);
  return (path) => {
    const match = expression.exec(path);
    return match ? { date: dateOf(match.groups ?? {}), variable: match.groups?.variable } : undefined;
  };
}
