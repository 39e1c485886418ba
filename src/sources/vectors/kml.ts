import { kml } from "@tmcw/togeojson";
import { DOMParser, type Document, type Element } from "@xmldom/xmldom";
import { badInput, messageOf, quote } from "../../errors.ts";
import type { VectorFeature, VectorLayer } from "./features.ts";
import { polygonsOfGeometry } from "./geojson.ts";

// Exports often use these prefixes without declaring them, which Google Earth forgives.
const USUAL_PREFIXES = {
  xsi: "http://www.w3.org/2001/XMLSchema-instance",
  gx: "http://www.google.com/kml/ext/2.2",
  atom: "http://www.w3.org/2005/Atom",
};
/** Matches the properties that say how a placemark is displayed, and so can neither name nor identify a region. */
const DISPLAY_PROPERTY = /^(styleUrl|styleHash|visibility|open|(stroke|fill)(-\w+)?|icon(-.+)?|label-.+)$/;

function parseXml(text: string): Document {
  // The converter finds elements by their bare names, so a prefix on KML's own elements is removed.
  const prefix = /<(\w+):kml[\s>]/.exec(text)?.[1];
  const unprefixed = prefix ? text.replace(new RegExp(`(</?)${prefix}:`, "g"), "$1") : text;
  try {
    // Without a handler the parser prints minor faults. It throws on a fatal fault in either case.
    const parser = new DOMParser({ xmlns: USUAL_PREFIXES, onError: () => undefined });
    return parser.parseFromString(unprefixed.trim(), "text/xml");
  } catch (error) {
    throw badInput(`it is not well-formed KML (${messageOf(error).split("\n")[0]}). Export it again.`);
  }
}

/** Prepares a polygon for the converter, which skips positions that it cannot read and takes the first ring as outer. */
function preparePolygon(polygon: Element): void {
  for (const element of Array.from(polygon.getElementsByTagName("coordinates"))) {
    const text = (element.textContent ?? "").replace(/\s+/g, " ").replace(/ ?, ?/g, ",").trim();
    const isPosition = (position: string): boolean => {
      const numbers = position.split(",");
      return [2, 3].includes(numbers.length) && numbers.slice(0, 2).every((n) => n !== "" && Number.isFinite(+n));
    };
    const unreadable = text.split(" ").find((position) => position !== "" && !isPosition(position));
    if (unreadable)
      throw badInput(
        `${quote(unreadable.slice(0, 60))} is not a position. KML has longitude,latitude with a space between positions.`,
      );
    element.textContent = text;
  }
  for (const hole of Array.from(polygon.getElementsByTagName("innerBoundaryIs"))) polygon.appendChild(hole);
}

/** Reads the placemarks of all the folders of a KML document. Links to other documents are not followed. */
export function readKml(text: string): VectorLayer {
  const document = parseXml(text);
  for (const polygon of Array.from(document.getElementsByTagName("Polygon"))) preparePolygon(polygon);
  const features = kml(document).features.map(({ properties, geometry }, index): VectorFeature => {
    const { description, "@geometry-type": overlayType, ...others } = properties ?? {};
    const fields = Object.fromEntries(Object.entries(others).filter(([field]) => !DISPLAY_PROPERTY.test(field)));
    // A description can tell apart placemarks of one name, but must not become the name of a placemark without one.
    if (fields.name && description) fields.description = description.value ?? description;
    // The converter gives images and links their bounding boxes as polygons, but those are not regions.
    return { properties: fields, polygons: overlayType ? [] : polygonsOfGeometry(geometry, `placemark ${index + 1}`) };
  });
  if (document.getElementsByTagName("NetworkLink").length > 0 && features.every(({ polygons }) => !polygons.length))
    throw badInput("it only links to other KML files. Name the linked file, or save its contents from Google Earth.");
  return { features };
}
