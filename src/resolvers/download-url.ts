import { snakeCase } from "../engine/measures.ts";
import { enforceLimit } from "../limits.ts";
import { FORMATS, type Format } from "../output/formats.ts";
import type { Context } from "./context.ts";
import { formatOf, type Order } from "./orders.ts";

/** Each argument is a parameter, as JSON unless it is plain text. */
export function downloadUrl(order: Extract<Order, { kind: "fetch" | "subset" }>, { origin }: Context): string {
  const { format: _, ...args } = order.args;
  const statistics = "statistics" in args ? args.statistics?.map((name) => snakeCase(name).toUpperCase()) : undefined;
  const parameters = Object.entries({ ...args, statistics })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]);
  const url = `${origin}/download/${order.kind}.${FORMATS[formatOf(order) as Format].ending}?${new URLSearchParams(parameters)}`;
  enforceLimit("urlLength", url.length, "The address's length", "Add the polygons as a region set, or submit a job.");
  return url;
}
