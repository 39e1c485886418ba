import { type ArrayVariable, type Header, textOf } from "../sources/array-source.ts";
import { type CoordinatePair, referencedVariables, roleOf } from "./axes.ts";

/** The variables and dimensions of a header that define a mesh. */
export interface Topology {
  /** The positions of the nodes. Without a connectivity table, these are the corners of each cell. */
  nodes: CoordinatePair;
  /** The connectivity table, which lists the nodes of each element. */
  table?: ArrayVariable;
  /** A mesh whose cells are given by their corners has no dimension of nodes. */
  nodeDimension?: string;
  elementDimension: string;
  /** The mesh topology variable, in a file that follows the UGRID conventions. */
  ugrid?: ArrayVariable;
}

const TABLE_NAME = /^(nv|ele|elems?|elements?|tris?|triangles|faces|.*face_nodes?(_connectivity)?|verticesOnCell)$/i;
const MAX_CORNERS = 20;

// FVCOM and similar models store these variables on nodes and elements, but they describe the mesh and are not data.
const MESH_VARIABLE_NAME =
  /^(nv|bnd|nbe|nbsn|nbve|ntsn|ntve|partition|a[12]u|aw[0xy]|art[12]|[xy]c?|face_[xyz]|sig(lay|lev)(_center|_shift)?|subgrid_.*)$/;

const hasRole = ({ attributes }: ArrayVariable, role: string): boolean =>
  ["cf_role", "standard_name"].some((attribute) => textOf(attributes, attribute) === role);

const isConnectivityTable = (variable: ArrayVariable): boolean =>
  variable.shape.length === 2 &&
  variable.shape.some((size) => size >= 3 && size <= MAX_CORNERS) &&
  (hasRole(variable, "face_node_connectivity") || TABLE_NAME.test(variable.name));

/**
 * Returns the dimension of a connectivity table that counts elements. It is the second in FVCOM, and the first in
 * UGRID.
 */
function elementDimensionOf({ dimensions, shape, name }: ArrayVariable, faceDimension: string | undefined): string {
  if (faceDimension && dimensions.includes(faceDimension)) return faceDimension;
  const hasCornersFirst =
    shape[1] > MAX_CORNERS || shape[1] < 3 || (shape[0] === 3 && (name === "nv" || dimensions[0] === "three"));
  return dimensions[Number(hasCornersFirst)];
}

/** Finds one-dimensional coordinates that share a dimension: longitudes with latitudes first, and then x with y. */
function findCoordinatePairs(candidates: ArrayVariable[]): CoordinatePair[] {
  const vectors = candidates.filter(({ shape, type }) => shape.length === 1 && type !== "text");
  const pairUp = (
    isX: (variable: ArrayVariable) => boolean,
    isY: (variable: ArrayVariable) => boolean,
  ): CoordinatePair[] =>
    vectors.filter(isX).flatMap((x) => {
      const y = vectors.find((y) => isY(y) && y.dimensions[0] === x.dimensions[0]);
      return y ? [{ x, y }] : [];
    });
  const hasRoleOrName = (role: string, name: string) => (variable: ArrayVariable) =>
    roleOf(variable) === role || variable.name === name;
  return [
    ...pairUp(hasRoleOrName("lon", "lonVertex"), hasRoleOrName("lat", "latVertex")),
    ...pairUp(
      ({ name }) => /^x$/i.test(name),
      ({ name }) => /^y$/i.test(name),
    ),
  ];
}

/**
 * Finds the meshes in a header. UGRID's topology variables come first, then a connectivity table that is known by its
 * name, and last CF's cell bounds with three or more corners.
 */
export function topologiesOf(header: Header): Topology[] {
  const all = [...header.variables.values()];
  const ugridMeshes = all
    .filter((variable) => hasRole(variable, "mesh_topology"))
    .flatMap((ugrid): Topology[] => {
      const [table] = referencedVariables(header, ugrid, "face_node_connectivity");
      const nodeCoordinates = referencedVariables(header, ugrid, "node_coordinates");
      if (table?.shape.length !== 2 || nodeCoordinates.length < 2) return [];
      const nodes = findCoordinatePairs(nodeCoordinates)[0] ?? { x: nodeCoordinates[0], y: nodeCoordinates[1] };
      const elementDimension = elementDimensionOf(table, textOf(ugrid.attributes, "face_dimension"));
      return [{ ugrid, table, nodes, elementDimension, nodeDimension: nodes.x.dimensions[0] }];
    });
  if (ugridMeshes.length > 0) return ugridMeshes;
  const pairs = findCoordinatePairs(all);
  for (const table of all.filter(isConnectivityTable)) {
    const nodes = pairs.find(({ x }) => !table.dimensions.includes(x.dimensions[0]));
    if (nodes)
      return [
        { table, nodes, elementDimension: elementDimensionOf(table, undefined), nodeDimension: nodes.x.dimensions[0] },
      ];
  }
  return pairs.flatMap((centres): Topology[] => {
    const [x, y] = [centres.x, centres.y].map((centre) => referencedVariables(header, centre, "bounds")[0]);
    const [elementDimension] = centres.x.dimensions;
    const hasCorners = [x, y].every((bounds) => bounds?.dimensions[0] === elementDimension && bounds.shape[1] > 2);
    // Bounds often have no units of their own, and take those of the cell centres.
    const inheritUnits = (bounds: ArrayVariable, { attributes }: ArrayVariable): ArrayVariable => ({
      ...bounds,
      attributes: { units: attributes.units, standard_name: attributes.standard_name, ...bounds.attributes },
    });
    return hasCorners
      ? [{ nodes: { x: inheritUnits(x, centres.x), y: inheritUnits(y, centres.y) }, elementDimension }]
      : [];
  });
}

/** Whether a variable is part of a mesh's definition, and not data on the mesh. */
export function describesMesh(header: Header, variable: ArrayVariable, topologies: Topology[]): boolean {
  if (topologies.length > 0 && MESH_VARIABLE_NAME.test(variable.name)) return true;
  if (/_connectivity$/.test(textOf(variable.attributes, "cf_role") ?? "")) return true;
  const isReferencedBy = (ugrid: ArrayVariable): boolean =>
    Object.keys(ugrid.attributes).some(
      (name) =>
        /_(coordinates|connectivity)$/.test(name) && referencedVariables(header, ugrid, name).includes(variable),
    );
  return topologies.some(
    ({ table, nodes, ugrid }) => [table, nodes.x, nodes.y].includes(variable) || (ugrid && isReferencedBy(ugrid)),
  );
}
