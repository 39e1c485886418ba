import { type Notice, notFound, withLocation } from "../../errors.ts";
import { inOrder } from "../../in-order.ts";
import { enforceLimit } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { displayName, parseUrl } from "../address.ts";
import { ServerFault } from "../http/faults.ts";
import { get } from "../http/get.ts";
import { REQUESTS_PER_QUESTION } from "../http/session.ts";
import { type CatalogFile, type CatalogPage, parseCatalog } from "./catalog-xml.ts";

/** The XML behind the page that a browser shows. */
function xmlAddress(page: URL): URL {
  const url = new URL(page);
  if (url.searchParams.has("entryid")) {
    url.searchParams.set("output", "thredds.catalog");
    return url;
  }
  url.searchParams.delete("dataset");
  url.pathname = url.pathname.replace(/\/(contents\.html|index\.html)?$/, "/catalog.xml").replace(/\.html$/, ".xml");
  if (!url.pathname.endsWith(".xml")) url.pathname += "/catalog.xml";
  return url;
}

/** One catalog, without those that it links to. The page of one of its datasets gives just that one. */
export async function readCatalog(url: URL, access: SourceAccess): Promise<CatalogPage> {
  const page = await get(xmlAddress(url), access, (reply) => parseCatalog(reply.body, reply.url));
  const id = url.searchParams.get("dataset");
  if (id === null) return page;
  const files = page.files.filter((file) => file.id === id || file.id?.startsWith(`${id}/`));
  if (files.length === 0)
    throw notFound(
      "dataset",
      id,
      page.files.flatMap((file) => file.id ?? []),
      "the catalog",
    );
  return { ...page, files, catalogs: [] };
}

/** The files of a catalog and of all that it leads to. A dead link is a problem; a server that is down is an error. */
export async function crawlCatalog(
  top: URL,
  access: SourceAccess,
  onProgress?: (done: number, total: number) => void,
): Promise<{ files: CatalogFile[]; problems: Notice[] }> {
  const seen = new Set([xmlAddress(top).href]);
  const files: CatalogFile[] = [];
  const problems: Notice[] = [];
  const read = async (link: string): Promise<CatalogPage | undefined> => {
    try {
      return await readCatalog(parseUrl(link), access);
    } catch (error) {
      const isDead = error instanceof ServerFault && (error.status === 404 || error.status === 410);
      if (link === top.href || !isDead) throw withLocation(displayName(link), error);
      problems.push({
        code: "CATALOG_LEFT_OUT",
        message: `The catalog ${displayName(link)} is left out: ${error.message}`,
      });
      return undefined;
    }
  };
  for (let level = [top.href], done = 0; level.length > 0; ) {
    const next: string[] = [];
    for await (const page of inOrder(level, REQUESTS_PER_QUESTION, read)) {
      for (const file of page?.files ?? []) files.push(file);
      for (const { url } of page?.catalogs.filter(({ url }) => /^https?:/.test(url)) ?? []) {
        const { href } = xmlAddress(new URL(url.split("#")[0]));
        if (!seen.has(href)) next.push(href);
        seen.add(href);
      }
      enforceLimit("catalogsPerDataset", seen.size, "The number of nested catalogs", "Start from one further down.");
      enforceLimit("listedFiles", files.length, "The number of files listed", "Start from a catalog further down.");
      onProgress?.(++done, seen.size);
    }
    level = next;
  }
  return { files, problems: problems.sort((a, b) => a.message.localeCompare(b.message)) };
}
