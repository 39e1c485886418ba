import { getOrCreate } from "../../arrays.ts";
import { badInput, notFound, withLocation } from "../../errors.ts";
import { areaKm2 } from "../../geometry/ellipsoid.ts";
import { parseBox } from "../../geometry/normalize.ts";
import { dissolve } from "../../geometry/overlay.ts";
import { boxRing } from "../../geometry/shape.ts";
import { enforceLimit } from "../../limits.ts";
import { plainName } from "../../sources/text.ts";
import { readGeojson } from "../../sources/vectors/geojson.ts";
import { inDegrees } from "../../sources/vectors/read-vectors.ts";
import { buildRegions } from "./build-regions.ts";
import { lookupOf, type Region, type RegionSet } from "./region.ts";

export interface RegionSelector {
  set?: string;
  names?: string[];
  union?: boolean;
  geometry?: unknown;
  bbox?: number[];
  label?: string;
}

export async function unite(parts: Region[], name = parts.map((part) => part.name).join("+")): Promise<Region> {
  const shape = await dissolve(parts.flatMap((part) => part.shape));
  const set = parts.every(({ origin }) => origin?.set === parts[0].origin?.set) ? parts[0].origin?.set : undefined;
  const origin =
    set === undefined
      ? undefined
      : {
          set,
          members: [...new Set(parts.flatMap((part) => part.origin?.members ?? []))],
        };
  return { name, shape, areaKm2: areaKm2(shape), origin, warnings: parts.flatMap((part) => part.warnings) };
}

const uniteMembers = (set: RegionSet, parts: Region[]): Promise<Region> =>
  getOrCreate(lookupOf(set).unions, JSON.stringify(parts.map(({ name }) => name)), () => unite(parts));

/** Reads A+B as a union, unless a region has that very name. The longest name wins at each place. */
function regionNamed(set: RegionSet, name: string): Region | Promise<Region> {
  const { byName } = lookupOf(set);
  const whole = byName.get(plainName(name));
  if (whole) return whole;
  const saved = set.unions?.find((union) => union.name === plainName(name));
  if (saved) {
    const members = saved.members.map((member) => {
      const region = byName.get(member);
      if (!region) throw notFound("region", member, byName.keys(), set.id);
      return region;
    });
    return uniteMembers(set, members).then((union) => ({ ...union, name: saved.name }));
  }
  const words = name.split("+");
  const longest = set.regions.reduce((most, region) => Math.max(most, region.name.split("+").length), 1);
  const parts: Region[] = [];
  for (let first = 0; first < words.length; ) {
    let end = Math.min(words.length, first + longest);
    const found = (): Region | undefined => byName.get(plainName(words.slice(first, end).join("+")));
    while (end > first + 1 && !found()) end--;
    const part = found();
    if (!part) throw notFound("region", plainName(words[first]), byName.keys(), set.id);
    parts.push(part);
    first = end;
  }
  return uniteMembers(set, parts);
}

export async function regionsNamed(set: RegionSet, names: readonly string[] | undefined): Promise<Region[]> {
  return names ? Promise.all(names.map(async (name) => regionNamed(set, name))) : set.regions;
}

function boxRegion(bbox: number[]): Region {
  const shape = parseBox(bbox).map((box) => [boxRing(box)]);
  const area = areaKm2(shape);
  if (area === 0)
    throw badInput(
      `The box [${bbox.join(", ")}] has no area. Its west and east, and its south and north, must differ.`,
    );
  const [west, , east] = bbox;
  const message = `The box [${bbox.join(", ")}] runs east from ${west}, across the antimeridian and most of the globe. If it should not, swap west and east.`;
  const warnings = west > east && west - east < 90 ? [{ code: "WIDE_BOX", message }] : [];
  return { name: `box ${bbox.join(" ")}`, shape, areaKm2: area, warnings };
}

async function drawnRegions({ geometry, label, union }: RegionSelector): Promise<Region[]> {
  try {
    const layer = readGeojson(geometry);
    const vertices = layer.features
      .flatMap(({ polygons }) => polygons.flat())
      .reduce((sum, { length }) => sum + length, 0);
    enforceLimit(
      "vertices",
      vertices,
      `its number of vertices, ${vertices},`,
      "Simplify it, or add it as a region set.",
    );
    const { regions, problems } = await buildRegions(inDegrees(layer), { isDrawn: true });
    const isLabelled = label !== undefined && (union || regions.length === 1);
    const warnings = problems.filter(({ code }) => !isLabelled || code !== "UNNAMED_REGION");
    return regions.map((region) => ({ ...region, warnings: [...warnings, ...region.warnings] }));
  } catch (error) {
    throw withLocation("geometry", error);
  }
}

type SetLoader = (id: string) => Promise<RegionSet>;

async function selectOne(selector: RegionSelector, loadSet: SetLoader): Promise<Region[]> {
  const { set: id, names, union, geometry, bbox, label } = selector;
  if ([id, geometry, bbox].filter((field) => field !== undefined).length !== 1) {
    throw badInput("A region selector needs exactly one of set, geometry and bbox.");
  }
  if (names && id === undefined) throw badInput("A region selector's names need the set that they belong to.");
  if (names?.length === 0)
    throw badInput("A region selector's names are empty. Leave them out for every region of the set.");
  const set = id === undefined ? undefined : await loadSet(id);
  let regions = set ? await regionsNamed(set, names) : bbox ? [boxRegion(bbox)] : await drawnRegions(selector);
  if (union && regions.length > 1) regions = [await (set ? uniteMembers(set, regions) : unite(regions))];
  if (label === undefined) return regions;
  return regions.map((region) => ({ ...region, name: regions.length === 1 ? label : `${label} ${region.name}` }));
}

export async function selectRegions(selectors: readonly RegionSelector[], loadSet: SetLoader): Promise<Region[]> {
  return (await Promise.all(selectors.map((selector) => selectOne(selector, loadSet)))).flat();
}
