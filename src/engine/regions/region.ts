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
}
