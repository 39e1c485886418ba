import { XMLParser } from "fast-xml-parser";

/**
 * A parsed element. Its attributes are under "@name", its text is under "#text", and its children are lists under their
 * tag names.
 */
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

const BUILT_IN_ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/**
 * Returns an element's attribute or text, with XML's five built-in entities and numeric character references decoded.
 */
export function textAt(element: XmlElement | undefined, key: string): string | undefined {
  const value = element?.[key];
  if (typeof value !== "string" || value === "") return undefined;
  return value.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi,
    (entity, name?: string, code?: string) =>
      code
        ? String.fromCodePoint(Number(code.replace(/^x/i, "0x")) || 0xfffd)
        : (BUILT_IN_ENTITIES[name ?? ""] ?? entity),
  );
}

export const childrenOf = (element: XmlElement, name: string): XmlElement[] =>
  Array.isArray(element[name]) ? element[name] : [];

/**
 * Parses XML, and throws if it declares entities or is malformed. A truncated document must not pass for a complete
 * one.
 */
export function parseXml(text: string): XmlElement {
  if (/<!ENTITY/i.test(text)) throw new Error("it declares entities, which are not expanded");
  return parser.parse(text, true);
}
