import { groupBy } from "../../arrays.ts";
import { badInput, type Notice, quote, shortList, withLocation } from "../../errors.ts";
import { areaKm2 } from "../../geometry/ellipsoid.ts";
import { normalize } from "../../geometry/normalize.ts";
import { intersect } from "../../geometry/overlay.ts";
import type { Shape } from "../../geometry/shape.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { displayName } from "../../sources/address.ts";
import { loosely } from "../../sources/tables/columns.ts";
import { plainName } from "../../sources/text.ts";
import type { VectorFeature, VectorLayer, VectorOptions } from "../../sources/vectors/features.ts";
import { readGeojson } from "../../sources/vectors/geojson.ts";
import { datumDoubts, inDegrees, readVectors } from "../../sources/vectors/read-vectors.ts";
import { yieldToEventLoop } from "../../turns.ts";
import type { Region, RegionSet } from "./region.ts";

export interface RegionSetDefinition extends VectorOptions {
  id: string;
  source?: string;
  geojson?: unknown;
  nameField?: string;
  mask?: string;
}

const NAME_FIELDS = [/^name$/, /^(region|area|zone|poly)?name(en)?$|^(label|title|region|nom|nombre)$/, /name$/];

function nameIn(feature: VectorFeature, field: string | undefined): string {
  const value = field === undefined ? undefined : feature.properties[field];
  return typeof value === "string" || typeof value === "number" ? plainName(String(value)) : "";
}

/** Undefined where the features have no field that could name them. */
export function nameFieldOf(
  features: VectorFeature[],
  asked: string | undefined,
  isLenient: boolean,
): string | undefined {
  const fields = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  if (asked !== undefined) {
    const field = fields.includes(asked) ? asked : fields.find((field) => loosely(field) === loosely(asked));
    if (field) return field;
    throw badInput(`its features have no field ${quote(asked)}. Their fields are: ${shortList(fields, 40) || "none"}.`);
  }
  const usable = fields.filter((field) => features.some((feature) => nameIn(feature, field)));
  const obvious = NAME_FIELDS.map((pattern) => usable.filter((field) => pattern.test(loosely(field)))).find(
    ({ length }) => length > 0,
  );
  // A field such as STATE_NAME or TYPE, alike in features that otherwise differ, would melt them into one region.
  const varies = (field: string): boolean => new Set(features.map((feature) => nameIn(feature, field))).size > 1;
  const isTelling = (field: string): boolean => loosely(field) === "name" || varies(field) || !usable.some(varies);
  if (obvious?.length === 1 && isTelling(obvious[0])) return obvious[0];
  if (isLenient || usable.length === 0) return undefined;
  // Otherwise the one field of text, or the only field.
  const texts = usable.filter((field) => features.every((feature) => typeof feature.properties[field] !== "number"));
  if (usable.length === 1) return usable[0];
  if (texts.length === 1 && isTelling(texts[0])) return texts[0];
  throw badInput(
    `it is not clear which field names its regions. Give one of ${shortList(usable, 40)} as nameField (--name-field).`,
  );
}

export interface RegionOptions {
  nameField?: string;
  mask?: Shape;
  /** For drawn polygons, whose features are numbered rather than refused when no field clearly names them. */
  isDrawn?: boolean;
}

/** Features that share a name become one region. */
export async function buildRegions(
  features: VectorFeature[],
  options: RegionOptions,
): Promise<{ regions: Region[]; problems: Notice[] }> {
  const field = nameFieldOf(features, options.nameField, options.isDrawn ?? false);
  const given = new Set(features.map((feature) => nameIn(feature, field)));
  const problems: Notice[] = [];
  const note = (code: string, items: string[], message: (list: string) => string): void => {
    if (items.length > 0) problems.push({ code, message: message(shortList(items)) });
  };
  const numbered = features.map((feature, index) => {
    let number = String(index + 1);
    while (given.has(number)) number += "_";
    return { ...feature, number, name: nameIn(feature, field) };
  });
  const areas = numbered.filter(({ polygons }) => polygons.length > 0);
  const numbers = (some: typeof numbered): string[] => some.map(({ number }) => number);
  note(
    "NOT_A_POLYGON",
    numbers(numbered.filter(({ polygons }) => polygons.length === 0)),
    (list) => `Features without polygons are left out: ${list}.`,
  );
  note(
    "UNNAMED_REGION",
    numbers(areas.filter(({ name }) => !name)),
    (list) => `Features without a name are called by their number: ${list}.`,
  );

  const regions: Region[] = [];
  const flat: string[] = [];
  for (const [name, parts] of groupBy(areas, (feature) => feature.name || feature.number)) {
    await yieldToEventLoop();
    try {
      const { shape: whole, repaired } = await normalize(parts.flatMap(({ polygons }) => polygons));
      const shape = options.mask ? await intersect(whole, options.mask) : whole;
      const warnings: Notice[] = [];
      if (repaired)
        warnings.push({
          code: "RING_REPAIRED",
          message: `A ring of ${quote(name)} crosses or touches itself. All that it encloses is kept.`,
        });
      if (shape.length === 0)
        warnings.push({ code: "EMPTY_REGION", message: `Nothing of ${quote(name)} lies inside its set's mask.` });
      if (whole.length === 0) flat.push(name);
      else regions.push({ name, shape, areaKm2: areaKm2(shape), warnings });
    } catch (error) {
      throw withLocation(`region ${quote(name)}`, error);
    }
  }
  note("NOT_A_POLYGON", flat, (list) => `Polygons that enclose nothing are left out: ${list}.`);
  if (regions.length === 0)
    throw badInput("it holds no polygon with an area. Regions are polygons, not points or lines.");
  return { regions, problems };
}

/** What may have been misread in a file of regions. */
export const doubtsOf = (location: string, layer: VectorLayer, crs: string | undefined): Notice[] =>
  [...(layer.doubt ? [{ code: "ENCODING_DOUBTFUL", message: `${layer.doubt}.` }] : []), ...datumDoubts(layer, crs)].map(
    ({ code, message }) => ({ code, message: `${displayName(location)}: ${message}` }),
  );

async function fromFile<Result>(
  location: string,
  options: VectorOptions,
  access: SourceAccess,
  use: (features: VectorFeature[], problems: Notice[]) => Promise<Result>,
): Promise<Result> {
  try {
    const layer = await readVectors(location, options, access);
    return await use(inDegrees(layer, options.crs), doubtsOf(location, layer, options.crs));
  } catch (error) {
    throw withLocation(displayName(location), error);
  }
}

async function maskOf(features: VectorFeature[]): Promise<Shape> {
  const { shape } = await normalize(features.flatMap(({ polygons }) => polygons));
  if (shape.length === 0) throw badInput("it holds no polygon, so it cannot be a mask.");
  return shape;
}

export async function buildRegionSet(
  { id, source, geojson, nameField, mask: maskFile, ...options }: RegionSetDefinition,
  access: SourceAccess,
): Promise<RegionSet> {
  if ((source === undefined) === (geojson === undefined))
    throw badInput("A region set needs one of source and geojson.");
  const mask = maskFile === undefined ? undefined : await fromFile(maskFile, {}, access, maskOf);
  const build = async (features: VectorFeature[], doubts: Notice[] = []) => {
    const built = await buildRegions(features, { nameField, mask });
    return { ...built, problems: [...doubts, ...built.problems] };
  };
  const { regions, problems } = await (source === undefined
    ? Promise.resolve(geojson)
        .then((given) => inDegrees(readGeojson(given), options.crs))
        .then(build)
        .catch((error: unknown) => Promise.reject(withLocation("geojson", error)))
    : fromFile(source, options, access, build));
  if (regions.every(({ shape }) => shape.length === 0)) {
    throw badInput("No region lies inside the mask. A mask holds the area that counts, such as the ocean.");
  }
  return {
    id,
    problems,
    regions: regions.map((region) => ({ ...region, origin: { set: id, members: [region.name] } })),
  };
}
