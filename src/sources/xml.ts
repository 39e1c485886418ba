import { XMLParser } from "fast-xml-parser";

/** Attributes are under "@name", text under "#text", and children in lists. */
export type XmlElement = Record<string, unknown>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  removeNSPrefix: true,
  parseTagValue: false,
  processEntities: false,
  alwaysCreateTextNode: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

const BUILT_IN: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Only XML's own five entities and character numbers are read. */
export function textAt(element: XmlElement | undefined, key: string): string | undefined {
  const value = element?.[key];
  if (typeof value !== "string" || value === "") return undefined;
  return value.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi,
    (whole, name?: string, code?: string) =>
      code ? String.fromCodePoint(Number(code.replace(/^x/i, "0x")) || 0xfffd) : (BUILT_IN[name ?? ""] ?? whole),
  );
}

export const childrenOf = (element: XmlElement, name: string): XmlElement[] =>
  Array.isArray(element[name]) ? element[name] : [];

/** Throws for XML that declares entities, or is malformed: so one that was cut short is not taken for a shorter one. */
export function parseXml(text: string): XmlElement {
  if (/<!ENTITY/i.test(text)) throw new Error("it declares entities, which are not expanded");
  return parser.parse(text, true);
}
