import { snakeCase } from "../engine/statistics/measures.ts";
import { enforceLimit } from "../limits.ts";
import { FORMATS, type Format } from "../output/formats.ts";
import type { Context } from "./context.ts";
import { formatOf, type Order } from "./orders.ts";

/** The queries whose answers have addresses, and the kind of order that each makes. */
export const DOWNLOADS = {
  fetch: "fetch",
  subset: "subset",
  sample: "sample",
  sampleFrames: "sampleFrames",
  sampleSites: "sampleSites",
  compare: "compare",
  compareStations: "compare",
} satisfies Record<string, Order["kind"]>;

export type Downloadable = keyof typeof DOWNLOADS;

/** A query and its arguments, which a result keeps for its address. */
export interface Asked {
  query: Downloadable;
  args: object;
}

export const withAsked = async <Result>(
  query: Downloadable,
  args: object,
  result: Promise<Result>,
): Promise<Result & { asked: Asked }> => ({ ...(await result), asked: { query, args } });

/** Each argument is a parameter, as JSON unless it is plain text. `more` are those that choose the file. */
export function downloadUrl({ query, args: asked }: Asked, more: object, { origin }: Context): string {
  const order = { kind: DOWNLOADS[query], args: { ...asked, ...more } } as Order;
  const { format: _, ...args } = order.args;
  const statistics = "statistics" in args ? args.statistics?.map((name) => snakeCase(name).toUpperCase()) : undefined;
  const parameters = Object.entries({ ...args, statistics })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]);
  const url = `${origin}/download/${query}.${FORMATS[formatOf(order) as Format].ending}?${new URLSearchParams(parameters)}`;
  const cure =
    "regions" in args || query === "subset"
      ? "Add the polygons as a region set, or submit a job."
      : "Ask for fewer points, or submit a table of them as a job.";
  enforceLimit("urlLength", url.length, "The address's length", cure);
  return url;
}
