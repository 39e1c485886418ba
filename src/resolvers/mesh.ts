import { type DatasetMesh, floorOf, type MeshPart, partsAt, selectParts } from "../engine/cells/mesh-parts.ts";
import type { Region } from "../engine/regions/region.ts";
import type { RegionSelector } from "../engine/regions/select-regions.ts";
import type { MeshLocation } from "../geometry/mesh.ts";
import { checkPosition } from "../geometry/normalize.ts";
import { enforceLimit } from "../limits.ts";
import type { ValuesOf } from "../requests/shared/arguments.ts";
import { type areaArguments, areaSelectors, openRegions } from "../requests/shared/regions.ts";
import type { Context } from "./context.ts";
import { type Page, type Paging, pageOf } from "./paging.ts";

export async function meshOf(id: string, { catalog }: Context): Promise<DatasetMesh | undefined> {
  const { mesh, variables = [] } = (await catalog.dataset(id)) ?? {};
  return mesh && { mesh, variables };
}

/** All that a region or a box selects, as one. */
export async function oneRegion(args: ValuesOf<typeof areaArguments>, context: Context): Promise<Region | undefined> {
  return (await openRegions(areaSelectors(args), context.requests)).regions[0];
}

export async function listParts(
  owner: DatasetMesh,
  location: MeshLocation,
  args: Paging & { numbers?: number[]; region?: RegionSelector; bbox?: number[] },
  context: Context,
): Promise<Page<MeshPart>> {
  const page = pageOf(selectParts(owner.mesh, location, args.numbers, await oneRegion(args, context)), args);
  return { ...page, nodes: partsAt(owner, location, page.nodes) };
}

export function partAt(
  owner: DatasetMesh,
  location: MeshLocation,
  { lon, lat }: { lon: number; lat: number },
): MeshPart | undefined {
  checkPosition(lon, lat);
  const index = owner.mesh.cellsOn(location).cellAt(lon, lat);
  return index < 0 ? undefined : partsAt(owner, location, [index])[0];
}

export const floorDepth = (part: MeshPart, context: Context): Promise<number | undefined> =>
  floorOf(part, { access: context.requests.access, warn: () => {} });

/** Neighbours of neighbours multiply, so each request has an allowance. */
export function linked(part: MeshPart, location: MeshLocation, indices: number[], context: Context): MeshPart[] {
  context.meshLinks += indices.length;
  enforceLimit(
    "meshLinks",
    context.meshLinks,
    "The number of nodes and elements reached through others",
    "Ask for a smaller page.",
  );
  return partsAt(part, location, indices);
}
