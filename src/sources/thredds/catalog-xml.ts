import { messageOf } from "../../errors.ts";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { decodeName } from "../text.ts";
import { childrenOf, type XmlElement as Element, parseXml, textAt } from "../xml.ts";

export interface CatalogFile {
  name: string;
  id?: string;
  /** The dataset's address, without .dds. */
  opendap?: string;
  download?: string;
  bytes?: number;
  modified?: string;
}

export interface CatalogPage {
  title?: string;
  files: CatalogFile[];
  catalogs: { title: string; url: string }[];
}

const UNITS = ["b", "k", "m", "g", "t"];

/** Those of an element, and of its metadata blocks; with `inherited`, only of the blocks that pass down. */
const described = (element: Element, name: string, inherited = false): Element[] =>
  [
    ...(inherited ? [] : [element]),
    ...childrenOf(element, "metadata").filter((block) => !inherited || textAt(block, "@inherited") === "true"),
  ].flatMap((owner) => childrenOf(owner, name));

const flattened = (service: Element): Element[] => [service, ...childrenOf(service, "service").flatMap(flattened)];

function rootOf(body: Buffer): Element {
  const text = decodeName(body);
  if (!/<(\w+:)?catalog[\s>]/.test(text.slice(0, 100_000)))
    throw new ServerFault(`the server's reply is not a THREDDS catalog: "${serverMessage(body).slice(0, 100)}".`);
  try {
    return childrenOf(parseXml(text), "catalog")[0] ?? {};
  } catch (error) {
    throw new ServerFault(`its XML is malformed or cut short (${messageOf(error).slice(0, 200)}).`, { retries: 2 });
  }
}

/** One catalog of THREDDS, Hyrax or RAMADDA, which came from `url`. */
export function parseCatalog(body: Buffer, url: URL): CatalogPage {
  const root = rootOf(body);
  const services = childrenOf(root, "service").flatMap(flattened);
  const resolved = (address: string): string | undefined =>
    URL.canParse(address, url.href) ? new URL(address, url).href : undefined;
  const page: CatalogPage = {
    title: textAt(root, "@name") ?? textAt(childrenOf(root, "dataset")[0], "@name"),
    files: [],
    catalogs: [],
  };

  const addressOf = (accesses: { service?: string; path?: string }[], type: RegExp): string | undefined =>
    accesses.flatMap(({ service: name, path }) => {
      const named = services.filter((service) => textAt(service, "@name") === name).flatMap(flattened);
      const service = named.find((service) => type.test(textAt(service, "@serviceType") ?? ""));
      // Base and path are joined as they are, with no slash between them. A path is not yet encoded, unless it is a query.
      const encoded = /\?\w+=/.test(path ?? "") ? path : path?.replace(/%(?![\da-f]{2})|[#?[\]]/gi, encodeURIComponent);
      return (
        (service &&
          encoded &&
          resolved((textAt(service, "@base") ?? "") + encoded + (textAt(service, "@suffix") ?? ""))) ||
        []
      );
    })[0];

  const visit = (element: Element, inherited: string | undefined): void => {
    const own = textAt(described(element, "serviceName")[0], "#text") ?? textAt(element, "@serviceName") ?? inherited;
    const accesses = [element, ...childrenOf(element, "access")].map((access) => ({
      service: (access !== element && textAt(access, "@serviceName")) || own,
      path: textAt(access, "@urlPath"),
    }));
    // An entry with neither service, such as the "latest" that repeats another file, is passed over.
    const [opendap, download] = [
      addressOf(accesses, /^(opendap|dods)$/i),
      addressOf(accesses, /^(httpserver|http|file)$/i),
    ];
    if (opendap ?? download) {
      const [size] = described(element, "dataSize");
      const power = Math.max(0, UNITS.indexOf(textAt(size, "@units")?.[0].toLowerCase() ?? "b"));
      const isData = !described(element, "property").some(
        (property) => textAt(property, "@name") === "NotAThreddsDataset",
      );
      page.files.push({
        name: textAt(element, "@name") ?? "",
        id: textAt(element, "@ID"),
        opendap: isData ? opendap : undefined,
        download,
        bytes: Math.round(Number(textAt(size, "#text")) * 1000 ** power) || undefined,
        modified: textAt(
          described(element, "date").find((date) => textAt(date, "@type") === "modified"),
          "#text",
        ),
      });
    }
    for (const link of childrenOf(element, "catalogRef")) {
      const href = textAt(link, "@href");
      const address = href && resolved(href);
      if (address) page.catalogs.push({ title: textAt(link, "@title") ?? textAt(link, "@name") ?? href, url: address });
    }
    const passedDown = textAt(described(element, "serviceName", true)[0], "#text") ?? inherited;
    for (const child of childrenOf(element, "dataset")) visit(child, passedDown);
  };
  visit(root, undefined);
  return page;
}
