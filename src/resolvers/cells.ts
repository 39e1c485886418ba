import {
  type CellValue,
  cellsUnder,
  cellValues,
  type Snapshot,
  shownOn,
  snapshotOf,
} from "../engine/cells/snapshot.ts";
import type { Depth } from "../engine/reading/depth.ts";
import type { RegionSelector } from "../engine/regions/select-regions.ts";
import type { Context } from "./context.ts";
import { oneRegion } from "./mesh.ts";
import { type Page, type Paging, pageOf } from "./paging.ts";

interface Moment {
  variable: string;
  time?: string;
  depth?: Depth;
}

export const loadSnapshot = async (args: Moment, context: Context): Promise<Snapshot> =>
  snapshotOf(await context.variables.load(args.variable), args, context.requests.access);

export async function listCells(
  args: Moment & Paging & { region?: RegionSelector; bbox?: number[]; controlVolumes?: boolean },
  context: Context,
): Promise<Page<CellValue> & { snapshot: Snapshot }> {
  const snapshot = await loadSnapshot(args, context);
  const variable = shownOn(snapshot, args.controlVolumes);
  const page = pageOf(cellsUnder(variable, await oneRegion(args, context)), args);
  return { ...page, nodes: await cellValues(variable, page.nodes, snapshot), snapshot };
}
