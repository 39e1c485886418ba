import { foldCaseAndAccents } from "../text.ts";

export const MONTH_NAMES =
  "january february march april may june july august september october november december".split(" ");

const MONTH_NAMES_BY_LANGUAGE = [
  MONTH_NAMES,
  "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre".split(" "),
  "januar februar marz april mai juni juli august september oktober november dezember".split(" "),
  "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre".split(" "),
];
// A season such as JJA is three consecutive initials in this text. The text runs from one December through a whole
// year to January, so that DJF and NDJ are found too.
const MONTH_INITIALS = "djfmamjjasondj";

/**
 * Returns the month, from 1 to 12, for a name or abbreviation in English, French, German or Spanish. An abbreviation
 * that fits several months, such as "jui", gives undefined.
 */
export function monthOfName(word: string): number | undefined {
  const prefix = foldCaseAndAccents(word).replace(/\.$/, "");
  if (prefix.length < 3) return undefined;
  const months = new Set<number>();
  for (const names of MONTH_NAMES_BY_LANGUAGE)
    for (const [index, name] of names.entries()) if (name.startsWith(prefix)) months.add(index + 1);
  return months.size === 1 ? [...months][0] : undefined;
}

/** Returns the month, from 1 to 12, for a month's name or a three-month season. DJF gives its middle month, January. */
export function monthOfNameOrSeason(word: string): number | undefined {
  const seasonIndex = word.length === 3 ? MONTH_INITIALS.indexOf(word.toLowerCase()) : -1;
  return seasonIndex >= 0 ? seasonIndex + 1 : monthOfName(word);
}

// This matches 2010-01, 15/01/2010 13:30, 20100115T1330Z and 2010M01.
const DATE_IN_DIGITS = /^\d{1,4}[-/.]\d{1,4}([-/.]\d{1,4}([T\s,_].*)?)?$|^\d{8}T\d+Z?$|^\d{4}M\d\d$/i;
// This matches "15th Jan 2010" and "January 15, 2010 1:30 pm", and captures the word that may be a month.
const DATE_WITH_WORD =
  /^[\d\s./-]*(?:(?:st|nd|rd|th) )?(\p{L}{3,9})\.?[\s,./-]*\d[\d\s,.:/-]*(?:[a-z]{1,3}[\d\s,:]*)?$/iu;

/** Tells whether the text in a table's cell has the shape of a date. The date need not exist. */
export function isDateLike(cell: string): boolean {
  if (DATE_IN_DIGITS.test(cell)) return true;
  const word = DATE_WITH_WORD.exec(cell)?.[1];
  return word !== undefined && monthOfName(word) !== undefined;
}
