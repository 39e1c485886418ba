import { badInput, notFound, shortList } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";

/** One feature of a region file. A feature of points or lines has no polygons. */
export interface VectorFeature {
  properties: Record<string, unknown>;
  polygons: Polygon[];
}

export interface VectorLayer {
  features: VectorFeature[];
  /** As the file states it. Left out: degrees, if the numbers allow. */
  crs?: string;
  /** Set where letters may have come out wrong. */
  doubt?: string;
}

export interface VectorOptions {
  /** Overrides the file's. */
  crs?: string;
  layer?: string;
  encoding?: string;
}

export function chooseLayer(names: string[], asked: string | undefined): string {
  if (asked !== undefined && !names.includes(asked)) throw notFound("layer", asked, names);
  if (asked !== undefined || names.length === 1) return asked ?? names[0];
  throw badInput(
    names.length === 0
      ? "it holds no layer of polygons."
      : `it holds the layers ${shortList(names, 30)}. Choose one with layer (--layer).`,
  );
}
