import { badInput, notFound, shortList } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";

/** One feature of a region file. A feature of points or lines has no polygons. */
export interface VectorFeature {
  properties: Record<string, unknown>;
  polygons: Polygon[];
}

/** The features of one layer of a region file, in the file's own coordinates. */
export interface VectorLayer {
  features: VectorFeature[];
  /** The coordinate reference system that the file states. Without one, the coordinates are taken for degrees. */
  crs?: string;
  /** A warning without a full stop, if some letters may have been decoded wrongly. */
  encodingWarning?: string;
}

export interface VectorOptions {
  /** A coordinate reference system that overrides the one in the file. */
  crs?: string;
  layer?: string;
  encoding?: string;
}

/** Returns the layer that the user requested, or the only layer if none was requested. Otherwise it throws. */
export function chooseLayer(names: string[], requested: string | undefined): string {
  if (requested !== undefined) {
    if (!names.includes(requested)) throw notFound("layer", requested, names);
    return requested;
  }
  if (names.length === 1) return names[0];
  if (names.length === 0) throw badInput("it holds no layer of polygons.");
  throw badInput(`it holds the layers ${shortList(names, 30)}. Choose one with layer (--layer).`);
}
