import { badInput, type Notice, TidegateError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Access } from "./access.ts";
import { displayName, parseUrl, pathOf } from "./address.ts";
import { parseInfo } from "./erddap/replies.ts";
import { erddapRoot } from "./erddap/search.ts";
import { NOT_FOR_OPENDAP } from "./file-kinds.ts";
import { ServerFault } from "./http/faults.ts";
import { get } from "./http/get.ts";
import type { Listing, ListingOptions } from "./listing.ts";
import { crawlCatalog } from "./thredds/catalog.ts";

const DAP_PATH = /\/(dodsC|opendap|dods|dap|hyrax|nph-dods)\//i;
const DAP_SUFFIX = /\.(dds|das|dods|info|ascii|asc|dmr(\.html|\.xml)?|html)$/;
const CATALOG_PAGE = /\/(catalog\.(xml|html)|contents\.html)$|\/thredds(\/(?!dodsC|fileServer).*\.(xml|html))?\/?$|\/$/;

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

async function listErddap(url: URL, kind: string, id: string, access: Access): Promise<Listing> {
  const root = erddapRoot(url);
  const protocol =
    kind === "info"
      ? await get(new URL(`${root}/info/${id}/index.json`), access, ({ body }) => parseInfo(body).protocol)
      : kind;
  if (protocol === "griddap") return dapDataset(url, `${root}/griddap/${id}`);
  throw badInput("it is a tabledap dataset, and only griddap is read so far.");
}

async function listCatalog(url: URL, { access, onProgress }: ListingOptions): Promise<Listing> {
  const { files, problems } = await crawlCatalog(url, access, onProgress);
  const listed = files.flatMap(({ opendap, download, bytes, modified }) => {
    const location = opendap && !NOT_FOR_OPENDAP.test(pathOf(opendap)) ? `${opendap}.dds` : download;
    return location && /^https?:/.test(location) ? [{ location, listedAs: modified && `${modified} ${bytes}` }] : [];
  });
  return { files: listed, problems, isSearch: true };
}

/** An address that shows nothing of its kind is asked: as a plain file first, then as OPeNDAP. */
async function probe(url: URL, options: ListingOptions): Promise<Listing> {
  const startOf = (address: URL): Promise<string | ServerFault> =>
    get(address, options.access, ({ body }) => body.toString("latin1", 0, 2000), {
      headers: { range: "bytes=0-1999" },
      maxBytes: LIMITS.textFileBytes,
    }).catch((error: unknown) => (error instanceof ServerFault && !error.isPassing ? error : Promise.reject(error)));
  const start = await startOf(url);
  if (typeof start === "string" && /<(\w+:)?catalog[\s>]/.test(start)) return listCatalog(url, options);
  if (typeof start === "string" && !/^\s*(<|Error\s*\{|Dataset\s*\{|$)/i.test(start)) return one(url.href);
  const base = url.origin + url.pathname.replace(DAP_SUFFIX, "");
  const dds = await startOf(new URL(`${base}.dds`));
  // Whatever is wrong with it will show, with its cause, when it is opened.
  return typeof dds === "string" && /^\s*dataset\s*\{/i.test(dds) ? dapDataset(url, base) : one(url.href);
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
  if (CATALOG_PAGE.test(path) || (url.searchParams.has("entryid") && path.endsWith("/entry/show")))
    return listCatalog(url, options);
  if (path.includes("/fileServer/")) return one(url.href);
  const isDap =
    /^(dods|dap2):/i.test(source) ||
    /\.(dds|das|dods)$/.test(path) ||
    (DAP_PATH.test(path) && !NOT_FOR_OPENDAP.test(path.replace(DAP_SUFFIX, "")));
  return isDap ? dapDataset(url, url.origin + path.replace(DAP_SUFFIX, "")) : probe(url, options);
}
