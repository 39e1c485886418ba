export const MONTH_NAMES =
  "january february march april may june july august september october november december".split(" ");

const TRANSLATIONS = [
  MONTH_NAMES,
  "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre".split(" "),
  "januar februar marz april mai juni juli august september oktober november dezember".split(" "),
  "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre".split(" "),
];
const INITIALS = "djfmamjjasondj";

export const withoutAccents = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** The month that a name or its abbreviation stands for, in English, French, German or Spanish. */
export function monthNamed(word: string): number | undefined {
  const start = withoutAccents(word).replace(/\.$/, "");
  if (start.length < 3) return undefined;
  const months = new Set(
    TRANSLATIONS.flatMap((names) => names.flatMap((name, i) => (name.startsWith(start) ? [i + 1] : []))),
  );
  return months.size === 1 ? [...months][0] : undefined;
}

/** A month's name, or a running season such as DJF, which stands for its middle month. */
export function monthLabelled(word: string): number | undefined {
  const season = word.length === 3 ? INITIALS.indexOf(word.toLowerCase()) : -1;
  return season >= 0 ? season + 1 : monthNamed(word);
}

export function isDateLike(cell: string): boolean {
  if (/^\d{1,4}[-/.]\d{1,4}([-/.]\d{1,4}([T\s,_].*)?)?$|^\d{8}T\d+Z?$|^\d{4}M\d\d$/i.test(cell)) return true;
  const [, word] =
    /^[\d\s./-]*(?:(?:st|nd|rd|th) )?(\p{L}{3,9})\.?[\s,./-]*\d[\d\s,.:/-]*(?:[a-z]{1,3}[\d\s,:]*)?$/iu.exec(cell) ??
    [];
  return word !== undefined && monthNamed(word) !== undefined;
}
