import type { Box } from "../../geometry/shape.ts";
import { enforceLimit } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { get } from "../http/get.ts";
import { type ErddapDataset, isEmptyResult, parseDatasetList } from "./replies.ts";

export interface ErddapSearch {
  words?: string;
  /** Within -180 to 180. */
  boxes?: Box[];
  /** ISO 8601 instants. */
  from?: string;
  to?: string;
}

const PAGE_SIZE = 1000;

/** The server's root, from the address of any of its pages. */
export function erddapRoot({ origin, pathname }: URL): string {
  const [root] = /^.*?(?=\/(griddap|tabledap|info|search|files|wms|categorize|index\.\w+)(\/|$))/.exec(pathname) ?? [
    pathname.replace(/\/$/, ""),
  ];
  return origin + (root || "/erddap");
}

async function allPages(
  root: string,
  criteria: Record<string, string | number | undefined>,
  access: SourceAccess,
): Promise<ErddapDataset[]> {
  const terms = Object.entries(criteria).flatMap(([name, value]) =>
    value === undefined || value === "" ? [] : [`&${name}=${encodeURIComponent(value)}`],
  );
  const found = new Map<string, ErddapDataset>();
  for (let page = 1; ; page++) {
    const url = new URL(
      `${root}/${terms.length > 0 ? "search/advanced" : "info/index"}.json?page=${page}&itemsPerPage=${PAGE_SIZE}${terms.join("")}`,
    );
    const datasets = await get(url, access, ({ body }) => parseDatasetList(body)).catch((error: unknown) =>
      isEmptyResult(error) ? [] : Promise.reject(error),
    );
    const before = found.size;
    for (const dataset of datasets) found.set(dataset.id, dataset);
    enforceLimit(
      "searchResults",
      found.size,
      "The number of datasets found",
      "Search with more words, a box or a time.",
    );
    // One row of a full page may be the server's list of itself. Old servers repeat their last page.
    if (datasets.length < PAGE_SIZE - 1 || found.size === before) return [...found.values()];
  }
}

/** ERDDAP compares longitudes as they are, so a western box is asked for in both conventions. */
export async function searchErddap(
  server: URL,
  { words, boxes, from, to }: ErddapSearch,
  access: SourceAccess,
): Promise<ErddapDataset[]> {
  const spellings = boxes?.flatMap((box): Box[] =>
    box[0] < 0 ? [box, [box[0] + 360, box[1], Math.min(box[2], 0) + 360, box[3]]] : [box],
  );
  const found = new Map<string, ErddapDataset>();
  for (const [minLon, minLat, maxLon, maxLat] of spellings ?? [[]]) {
    const criteria = { searchFor: words?.trim(), minLon, minLat, maxLon, maxLat, minTime: from, maxTime: to };
    for (const dataset of await allPages(erddapRoot(server), criteria, access)) found.set(dataset.id, dataset);
  }
  return [...found.values()];
}
