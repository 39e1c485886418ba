import { range } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import { outlineKm2 } from "../../geometry/convex-clip.ts";
import type { Mesh, MeshLocation } from "../../geometry/mesh.ts";
import { type Point, wrapLongitude } from "../../geometry/shape.ts";
import { weighedCells } from "../../geometry/weights.ts";
import type { ReadContext } from "../reading/context.ts";
import type { Region } from "../regions/region.ts";
import { hasCells, type Variable, type VariableWithCells } from "../variables/variable.ts";

/** A dataset's mesh, with the variables that may tell its sea floor. */
export interface DatasetMesh {
  mesh: Mesh;
  variables: Variable[];
}

/** A node or an element. `index` counts from 0. */
export interface MeshPart extends DatasetMesh {
  location: MeshLocation;
  index: number;
}

const countOf = (mesh: Mesh, location: MeshLocation): number =>
  location === "node" ? mesh.nodeCount : mesh.elementCount;

export const partsAt = ({ mesh, variables }: DatasetMesh, location: MeshLocation, indices: number[]): MeshPart[] =>
  indices.map((index) => ({ mesh, variables, location, index }));

export const numbered = (owner: DatasetMesh, location: MeshLocation, number: number): MeshPart | undefined =>
  number >= 1 && number <= countOf(owner.mesh, location) ? partsAt(owner, location, [number - 1])[0] : undefined;

/** The indices, rising, that have one of the numbers and whose position or centroid lies in the region. */
export function selectParts(
  mesh: Mesh,
  location: MeshLocation,
  numbers: number[] | undefined,
  region: Region | undefined,
): number[] {
  const count = countOf(mesh, location);
  const stray = numbers?.find((number) => number < 1 || number > count);
  if (stray !== undefined) throw badInput(`There is no ${location} ${stray}. They are numbered from 1 to ${count}.`);
  const indices = region ? weighedCells(mesh.cellsOn(location).weights.of(region.shape, "CELL_CENTER")) : range(count);
  const wanted = new Set(numbers);
  return numbers ? indices.filter((index) => wanted.has(index + 1)) : indices;
}

export function positionOf({ mesh, location, index }: MeshPart): Point {
  const [lon, lat] = location === "node" ? mesh.positionOf(index) : mesh.centroidOf(index);
  return [wrapLongitude(lon, -180), lat];
}

const meanOver = ({ mesh, location, index }: MeshPart, values: Float64Array | undefined): number | undefined => {
  const nodes = location === "node" ? [index] : mesh.nodesOf(index);
  const mean = values && nodes.reduce((sum, node) => sum + values[node], 0) / nodes.length;
  return Number.isNaN(mean) ? undefined : mean;
};

export const ownCoordinate = (part: MeshPart, axis: "x" | "y"): number | undefined =>
  meanOver(part, part.mesh.coordinates[axis]);

export function areaOf({ mesh, location, index }: MeshPart): number {
  if (location === "element") return outlineKm2(mesh.outlineOf(index));
  const parts = mesh.elementsAround(index).flatMap((element) => mesh.partsOf(element));
  return parts.reduce((sum, [node, part]) => (node === index ? sum + outlineKm2(part) : sum), 0);
}

/** Metres below the model's datum. An element's is the mean of its nodes'. */
export async function floorOf(part: MeshPart, reading: ReadContext): Promise<number | undefined> {
  const variable = part.variables.find(
    (variable): variable is VariableWithCells =>
      hasCells(variable) &&
      variable.cells.mesh === part.mesh &&
      variable.cells.location === "node" &&
      !variable.timeline &&
      (/^(sea_floor_depth|altitude$)/.test(variable.info.standardName ?? "") ||
        /^(h|depth|bathymetry)$/i.test(variable.info.name)),
  );
  if (!variable) return undefined;
  const mean = meanOver(part, await variable.firstPlane(reading));
  // Subtracting from 0 keeps a height of 0 from becoming a depth of -0.
  return mean !== undefined && variable.info.isUpward ? 0 - mean : mean;
}
