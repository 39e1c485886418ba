import type { SourceAccess } from "../access.ts";
import { type Listing, listingOfOne } from "../descriptor.ts";
import { get } from "../http/get.ts";
import { listOpendap } from "../opendap/descriptor.ts";
import { parseInfo } from "./replies.ts";
import { erddapRoot } from "./search.ts";
import { tabledapAddress } from "./tabledap.ts";

/** Lists the dataset `id` from the address of one of its pages. `service` is griddap, tabledap or info. */
export async function listErddapDataset(url: URL, service: string, id: string, access: SourceAccess): Promise<Listing> {
  const root = erddapRoot(url);
  if (service !== "griddap") {
    const info = await get(new URL(`${root}/info/${id}/index.json`), access, ({ body }) => parseInfo(body));
    if (info.protocol === "tabledap") return listingOfOne(tabledapAddress(`${root}/tabledap/${id}`, url.search, info));
  }
  return listOpendap(url, `${root}/griddap/${id}`);
}
