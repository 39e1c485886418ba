import type { Listing, ListingOptions } from "../descriptor.ts";
import { DDS_SUFFIX, NOT_FOR_OPENDAP } from "../opendap/descriptor.ts";
import { percentDecode } from "../urls.ts";
import { crawlCatalog } from "./catalog.ts";
import type { CatalogFile } from "./catalog-xml.ts";

/** Prefers OPeNDAP to a download, since the server then sends only the values that a question needs. */
function chooseLocation({ opendap, download }: CatalogFile): string | undefined {
  if (!opendap) return download;
  const path = percentDecode(new URL(opendap).pathname).replace(/\.dds$|\/$/, "");
  return NOT_FOR_OPENDAP.test(path) ? download : opendap + DDS_SUFFIX;
}

/** Lists every file of a catalog and of the catalogs nested in it. */
export async function listCatalog(url: URL, { access, onProgress }: ListingOptions): Promise<Listing> {
  const catalog = await crawlCatalog(url, access, onProgress);
  const files = catalog.files.flatMap((file) => {
    const location = chooseLocation(file);
    // A catalog must not be able to point at a file on this machine.
    if (!location || !/^https?:/.test(location)) return [];
    return [{ location, listedAs: file.modified && file.bytes ? `${file.modified} ${file.bytes}` : undefined }];
  });
  return { files, problems: catalog.problems, isUnfiltered: true };
}
