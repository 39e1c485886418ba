import { LRUCache } from "lru-cache";
import type { About } from "../../cf/about.ts";
import type { Notice } from "../../errors.ts";
import type { Shape } from "../../geometry/shape.ts";

export interface Region {
  name: string;
  /** After its set's mask. */
  shape: Shape;
  areaKm2: number;
  /** Set for a set's own regions and their unions, for which a table keyed by that set needs no clipping. */
  origin?: { set: string; members: string[] };
  warnings: Notice[];
}

export interface RegionSet extends About {
  id: string;
  regions: Region[];
  /** Names that stand for unions of its regions. */
  unions?: { name: string; members: string[] }[];
  problems: Notice[];
  /** Built on first use. Read it through `lookupOf`. */
  lookup?: RegionLookup;
}

/** A region of a set, and its weight in some other area. */
export interface MemberShare {
  member: string;
  weight: number;
}

/** What is cached about a set's regions between questions. */
interface RegionLookup {
  /** The regions that the lookup was built from. */
  regions: Region[];
  byName: Map<string, Region>;
  /** A union is slow to make, and a dashboard asks for the same one again and again. */
  unions: LRUCache<string, Promise<Region>>;
  /** For a shape, the km² that it shares with each of the regions. */
  overlaps: WeakMap<Shape, Promise<MemberShare[]>>;
}

export function lookupOf(set: RegionSet): RegionLookup {
  const { regions } = set;
  // A copy of a set may have other regions, and must not then use the lookup that it copied.
  if (set.lookup?.regions !== regions) {
    const byName = new Map(regions.map((region) => [region.name, region]));
    set.lookup = { regions, byName, unions: new LRUCache({ max: 200 }), overlaps: new WeakMap() };
  }
  return set.lookup;
}
