import { type Attributes, textOf } from "../sources/array-source.ts";
import { DAY } from "../units/calendar.ts";
import type { Span } from "../units/time-text.ts";

/** Says what a dataset or region set is, who made it, and on what terms it may be used. */
export interface About {
  title?: string;
  description?: string;
  author?: string;
  licence?: string;
  citation?: string;
}

/** Reads a file's description from the global attributes of CF and of the Attribute Convention for Data Discovery. */
export function aboutOf(attributes: Attributes): About & { keywords?: string } {
  const byLowerCaseName = Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const firstText = (...names: string[]): string | undefined =>
    names.map((name) => textOf(byLowerCaseName, name)).find(Boolean);
  return {
    title: firstText("title"),
    description: firstText("summary", "description", "abstract", "comment"),
    author: firstText("creator_name", "author", "institution"),
    licence: firstText("license", "licence"),
    citation: firstText("citation", "references", "acknowledgement", "acknowledgment"),
    keywords: firstText("keywords"),
  };
}

/**
 * Returns the time that a file covers according to its global attributes, or undefined if that is absent or over a
 * year.
 * The ends are rounded to whole days, because a satellite's day starts and ends some hours from midnight.
 */
export function coverageOf(attributes: Attributes): Span | undefined {
  const [start, end] = ["start", "end"].map((side) => {
    const text = textOf(attributes, `time_coverage_${side}`) ?? "";
    const instant = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(text) ? Date.parse(text) : Number.NaN;
    return Math.round(instant / DAY) * DAY;
  });
  return end > start && end - start <= 366 * DAY ? { start, end } : undefined;
}
