import { existsSync, statSync } from "node:fs";
import { buildRegionSet, type RegionSetDefinition } from "../engine/regions/build-regions.ts";
import type { RegionSet } from "../engine/regions/region.ts";
import { TidegateError } from "../errors.ts";
import { displayName, isRemote } from "../sources/address.ts";
import type { Invocation } from "./invocation.ts";

export const isRegionFile = (regions: string): boolean =>
  /[\\/]|\.((geo)?json|shp|zip|gpkg|wkt)$/i.test(regions) || (existsSync(regions) && !statSync(regions).isDirectory());

/** A set of the catalog, or the regions of a file or address. */
export async function openRegionSet(
  invocation: Invocation,
  source: string,
  {
    nameField,
    mask,
    layer,
    regionsCrs,
  }: Pick<RegionSetDefinition, "nameField" | "mask" | "layer"> & { regionsCrs?: string },
): Promise<RegionSet> {
  const build = (): Promise<RegionSet> =>
    buildRegionSet(
      { id: isRemote(source) ? displayName(source) : source, source, nameField, mask, layer, crs: regionsCrs },
      invocation.access,
    );
  if (isRegionFile(source) || (existsSync(source) && (nameField ?? mask ?? layer ?? regionsCrs))) return build();
  // A set goes before a folder of its name, which it may well have been made from, with a mask.
  return (await invocation.catalog())
    .regionSet(source)
    .catch((error: unknown) =>
      error instanceof TidegateError && error.code === "NOT_FOUND" && existsSync(source)
        ? build()
        : Promise.reject(error),
    );
}
