import { withLocation } from "../../errors.ts";
import { parseBox } from "../../geometry/normalize.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { displayName, parseUrl } from "../../sources/address.ts";
import type { ErddapDataset } from "../../sources/erddap/replies.ts";
import { searchErddap } from "../../sources/erddap/search.ts";
import { readCatalog } from "../../sources/thredds/catalog.ts";
import type { CatalogPage } from "../../sources/thredds/catalog-xml.ts";
import { STANDARD } from "../../units/calendar.ts";
import { formatInstant } from "../../units/time-text.ts";
import { askedSpan } from "../time/periods.ts";

async function at<Result>(address: string, ask: (url: URL) => Promise<Result>): Promise<Result> {
  try {
    return await ask(parseUrl(address));
  } catch (error) {
    throw withLocation(displayName(address), error);
  }
}

export const browseCatalog = (address: string, access: SourceAccess): Promise<CatalogPage> =>
  at(address, (url) => readCatalog(url, access));

export function findOnErddap(
  address: string,
  { search, bbox, from, to }: { search?: string; bbox?: number[]; from?: string; to?: string },
  access: SourceAccess,
): Promise<ErddapDataset[]> {
  const { start, end } = askedSpan(from, to, STANDARD);
  const [first, last] = [start, end - 1000].map((instant) =>
    Number.isFinite(instant) ? formatInstant(STANDARD, instant) : undefined,
  );
  const boxes = bbox && parseBox(bbox);
  return at(address, (url) => searchErddap(url, { words: search, boxes, from: first, to: last }, access));
}
