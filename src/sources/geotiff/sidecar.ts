import { createHash } from "node:crypto";
import type { Attributes } from "../array-source.ts";
import { childrenOf, parseXml, textAt, type XmlElement } from "../xml.ts";

/** What GDAL keeps in a file's .aux.xml, which overrides the file. */
export interface Sidecar {
  version: string;
  crs?: string;
  geoTransform?: number[];
  /** In CF's names, by band from 0. */
  bands: Map<number, Attributes>;
}

const [NAME_USAGE, VALUE_USAGE, TEXT_TYPE] = ["2", "5", "2"];

const textIn = (element: XmlElement, name: string): string | undefined => textAt(childrenOf(element, name)[0], "#text");

/** From the list of categories, or else from the attribute table. */
function classesOf(band: XmlElement): [value: number, label: string | undefined][] {
  const [names] = childrenOf(band, "CategoryNames");
  if (names) return childrenOf(names, "Category").map((category, value) => [value, textAt(category, "#text")]);
  const [table = {}] = childrenOf(band, "GDALRasterAttributeTable");
  const fields = childrenOf(table, "FieldDefn");
  const named = fields.findIndex((field) => textIn(field, "Usage") === NAME_USAGE);
  const label = named >= 0 ? named : fields.findIndex((field) => textIn(field, "Type") === TEXT_TYPE);
  const value = fields.findIndex(
    (field) => textIn(field, "Usage") === VALUE_USAGE || /^value$/i.test(textIn(field, "Name") ?? ""),
  );
  return childrenOf(table, "Row").map((row, index) => {
    const cells = childrenOf(row, "F").map((cell) => textAt(cell, "#text"));
    return [
      value >= 0
        ? Number(cells[value])
        : Number(textAt(table, "@Row0Min") ?? 0) + index * Number(textAt(table, "@BinSize") ?? 1),
      cells[label],
    ];
  });
}

export function parseSidecar(text: string): Sidecar {
  const [root = {}] = childrenOf(parseXml(text), "PAMDataset");
  const bands = childrenOf(root, "PAMRasterBand").map((band): [number, Attributes] => {
    const names = {
      _FillValue: "NoDataValue",
      scale_factor: "Scale",
      add_offset: "Offset",
      units: "UnitType",
      long_name: "Description",
    };
    const attributes: Attributes = {};
    for (const [name, tag] of Object.entries(names)) {
      const value = textIn(band, tag);
      if (value !== undefined) attributes[name] = { type: "text", value };
    }
    const classes = classesOf(band).filter(([, label]) => label);
    if (classes.length > 0) {
      attributes.flag_values = { type: "int32", value: classes.map(([value]) => value) };
      attributes.flag_meanings = {
        type: "text",
        value: classes.map(([, label]) => label?.replace(/\s+/g, "_")).join(" "),
      };
    }
    return [Number(textAt(band, "@band")) - 1, attributes];
  });
  return {
    version: createHash("sha256").update(text).digest("base64url"),
    crs: textIn(root, "SRS"),
    geoTransform: textIn(root, "GeoTransform")?.split(",").map(Number),
    bands: new Map(bands),
  };
}
