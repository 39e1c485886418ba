import { type Attributes, textOf } from "../sources/array-source.ts";
import { DAY } from "../units/calendar.ts";
import type { Span } from "../units/time-text.ts";

/** Who made a dataset or region set, and on what terms. */
export interface About {
  title?: string;
  description?: string;
  author?: string;
  licence?: string;
  citation?: string;
}

/** From the global attributes of CF and of the Attribute Convention for Data Discovery. */
export function aboutOf(attributes: Attributes): About & { keywords?: string } {
  const lowered = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), value]));
  const first = (...names: string[]): string | undefined => names.map((name) => textOf(lowered, name)).find(Boolean);
  return {
    title: first("title"),
    description: first("summary", "description", "abstract", "comment"),
    author: first("creator_name", "author", "institution"),
    licence: first("license", "licence"),
    citation: first("citation", "references", "acknowledgement", "acknowledgment"),
    keywords: first("keywords"),
  };
}

/** The whole days that the attributes say a file covers, up to a year. Satellites' days end some hours off midnight. */
export function coverageOf(attributes: Attributes): Span | undefined {
  const [start, end] = ["start", "end"].map((side) => {
    const text = textOf(attributes, `time_coverage_${side}`) ?? "";
    const instant = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(text) ? Date.parse(text) : Number.NaN;
    return Math.round(instant / DAY) * DAY;
  });
  return end > start && end - start <= 366 * DAY ? { start, end } : undefined;
}
