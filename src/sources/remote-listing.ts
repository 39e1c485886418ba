import { type Notice, TidegateError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { SourceAccess } from "./access.ts";
import { displayName, parseUrl, pathOf } from "./address.ts";
import { parseInfo } from "./erddap/replies.ts";
import { erddapRoot } from "./erddap/search.ts";
import { tabledapAddress } from "./erddap/tabledap.ts";
import { NOT_FOR_OPENDAP } from "./file-kinds.ts";
import { ServerFault } from "./http/faults.ts";
import { get } from "./http/get.ts";
import type { Listing, ListingOptions } from "./listing.ts";
import { crawlCatalog } from "./thredds/catalog.ts";

const DAP_PATH = /\/(dodsC|opendap|dods|dap|hyrax|nph-dods)\//i;
const DAP_SUFFIX = /\.(dds|das|dods|info|ascii|asc|dmr(\.html|\.xml)?|html)$/;
const CATALOG_PAGE = /\/(catalog\.(xml|html)|contents\.html)$|\/thredds(\/(?!dodsC|fileServer).*\.(xml|html))?\/?$/;

const one = (location: string, problems: Notice[] = []): Listing => ({
  files: [{ location }],
  problems,
  isSearch: false,
});

/** The whole dataset stands for the subset that a pasted address may have had. */
function dapDataset(url: URL, base: string): Listing {
  const message = `The subset after "?" in ${displayName(url.href)} is ignored: the dataset is the whole of it, and each question reads what it needs.`;
  return one(`${base}.dds`, url.search ? [{ code: "SUBSET_IGNORED", message }] : []);
}

async function listErddap(url: URL, kind: string, id: string, access: SourceAccess): Promise<Listing> {
  const root = erddapRoot(url);
  if (kind === "griddap") return dapDataset(url, `${root}/griddap/${id}`);
  const info = await get(new URL(`${root}/info/${id}/index.json`), access, ({ body }) => parseInfo(body));
  return info.protocol === "griddap"
    ? dapDataset(url, `${root}/griddap/${id}`)
    : one(tabledapAddress(`${root}/tabledap/${id}`, url.search, info));
}

async function listCatalog(url: URL, { access, onProgress }: ListingOptions): Promise<Listing> {
  const { files, problems } = await crawlCatalog(url, access, onProgress);
  const listed = files.flatMap(({ opendap, download, bytes, modified }) => {
    const location = opendap && !NOT_FOR_OPENDAP.test(pathOf(opendap)) ? `${opendap}.dds` : download;
    return location && /^https?:/.test(location)
      ? [{ location, listedAs: modified && bytes ? `${modified} ${bytes}` : undefined }]
      : [];
  });
  return { files: listed, problems, isSearch: true };
}

/** An address that does not show its kind is asked for each that it might be, the likeliest first. */
async function probe(url: URL, options: ListingOptions): Promise<Listing> {
  const ask = (address: string): Promise<{ start: string }> =>
    get(new URL(address), options.access, ({ body }) => ({ start: body.toString("latin1", 0, 2000) }), {
      headers: { range: "bytes=0-1999" },
      maxBytes: LIMITS.textFileBytes,
    }).catch((error: unknown) =>
      error instanceof ServerFault && !error.isTransient ? { start: "" } : Promise.reject(error),
    );
  const [base, folder] = [
    url.origin + url.pathname.replace(DAP_SUFFIX, ""),
    `${url.origin}${url.pathname.replace(/\/$/, "")}/`,
  ];
  const isFolder = url.pathname.endsWith("/");
  const asOpendap = async (): Promise<Listing | false> =>
    !isFolder && /^\s*dataset\s*\{/i.test((await ask(`${base}.dds`)).start) && dapDataset(url, base);
  const asFile = async (): Promise<Listing | false> => {
    const { start } = isFolder ? { start: "" } : await ask(url.href);
    if (/<(\w+:)?catalog[\s>]/.test(start)) return listCatalog(url, options);
    return !/^\s*(<|Error\s*\{|Dataset\s*\{|$)/i.test(start) && one(url.href);
  };
  const asCatalog = async (): Promise<Listing | false> =>
    /<(\w+:)?catalog[\s>]/.test((await ask(`${folder}catalog.xml`)).start) && listCatalog(new URL(folder), options);
  const asZarr = async (): Promise<Listing | false> => {
    for (const mark of ["zarr.json", ".zgroup"])
      if (/^\s*\{/.test((await ask(folder + mark + url.search)).start)) return one(folder + url.search);
    return false;
  };
  for (const attempt of [
    ...(DAP_PATH.test(url.pathname) ? [asOpendap, asFile] : [asFile, asOpendap]),
    asCatalog,
    asZarr,
  ]) {
    const listing = await attempt();
    if (listing) return listing;
  }
  // Whatever is wrong with it will show, with its cause, when it is opened.
  return isFolder ? listCatalog(url, options) : DAP_PATH.test(url.pathname) ? dapDataset(url, base) : one(url.href);
}

/** What an address pasted from a browser stands for. */
export async function listRemote(source: string, options: ListingOptions): Promise<Listing> {
  const url = parseUrl(source);
  const path = url.pathname;
  const [, kind, id] =
    /\/(griddap|tabledap|(?<=erddap\/)info)\/(?!index\.|documentation\.)([^/.]+)(?:[./]|$)/.exec(path) ?? [];
  if (id) return listErddap(url, kind, id, options.access);
  if (/\/erddap(\/(?!files\/)|$)/.test(path))
    throw new TidegateError(
      "BAD_INPUT",
      "it is an ERDDAP server, not one of its datasets. Find one with: tidegate browse URL WORDS",
    );
  if (/\.zarr\/?$/.test(path)) return one(`${url.origin}${path.replace(/\/$/, "")}/${url.search}`);
  if (CATALOG_PAGE.test(path) || (url.searchParams.has("entryid") && path.endsWith("/entry/show")))
    return listCatalog(url, options);
  if (path.includes("/fileServer/") && /\.\w+$/.test(path)) return one(url.href);
  const isDap =
    /^(dods|dap2):/i.test(source) ||
    /\.(dds|das|dods)$/.test(path) ||
    (path.includes("/dodsC/") && !path.endsWith("/") && !NOT_FOR_OPENDAP.test(path.replace(DAP_SUFFIX, "")));
  return isDap ? dapDataset(url, url.origin + path.replace(DAP_SUFFIX, "")) : probe(url, options);
}
