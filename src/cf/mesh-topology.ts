import { getOrCreate } from "../arrays.ts";
import { type ArrayVariable, type Header, textOf } from "../sources/array-source.ts";
import { namedIn, roleOf } from "./axes.ts";
import type { Pair } from "./placement.ts";

/** What in a header describes a mesh: a table of each element's nodes, or else each cell's corners. */
export interface Topology {
  nodes: Pair;
  table?: ArrayVariable;
  /** Left out where the cells are given by their corners. */
  nodeDimension?: string;
  elementDimension: string;
  /** The variable that UGRID describes it in. */
  ugrid?: ArrayVariable;
}

const TABLE_NAME = /^(nv|ele|elems?|elements?|tris?|triangles|faces|.*face_nodes?(_connectivity)?|verticesOnCell)$/i;
const MOST_CORNERS = 20;

// What FVCOM and its kin keep on nodes and elements about the mesh itself.
const HOUSEKEEPING =
  /^(nv|bnd|nbe|nbsn|nbve|ntsn|ntve|partition|a[12]u|aw[0xy]|art[12]|[xy]c?|face_[xyz]|sig(lay|lev)(_center|_shift)?|subgrid_.*)$/;

const says = ({ attributes }: ArrayVariable, role: string): boolean =>
  ["cf_role", "standard_name"].some((attribute) => textOf(attributes, attribute) === role);

const isTable = (variable: ArrayVariable): boolean =>
  variable.shape.length === 2 &&
  variable.shape.some((size) => size >= 3 && size <= MOST_CORNERS) &&
  (says(variable, "face_node_connectivity") || TABLE_NAME.test(variable.name));

/** FVCOM puts the corners first, and UGRID by default last. */
function elementDimensionOf({ dimensions, shape, name }: ArrayVariable, stated: string | undefined): string {
  if (stated && dimensions.includes(stated)) return stated;
  const isTurned =
    shape[1] > MOST_CORNERS || shape[1] < 3 || (shape[0] === 3 && (name === "nv" || dimensions[0] === "three"));
  return dimensions[Number(isTurned)];
}

function pairsAmong(candidates: ArrayVariable[]): Pair[] {
  const lines = candidates.filter(({ shape, type }) => shape.length === 1 && type !== "text");
  const paired = (isX: (variable: ArrayVariable) => boolean, isY: (variable: ArrayVariable) => boolean): Pair[] =>
    lines.filter(isX).flatMap((x) => {
      const y = lines.find((y) => isY(y) && y.dimensions[0] === x.dimensions[0]);
      return y ? [{ x, y }] : [];
    });
  const is = (role: string, name: string) => (variable: ArrayVariable) =>
    roleOf(variable) === role || variable.name === name;
  return [
    ...paired(is("lon", "lonVertex"), is("lat", "latVertex")),
    ...paired(
      ({ name }) => /^x$/i.test(name),
      ({ name }) => /^y$/i.test(name),
    ),
  ];
}

function findTopologies(header: Header): Topology[] {
  const all = [...header.variables.values()];
  const described = all
    .filter((variable) => says(variable, "mesh_topology"))
    .flatMap((ugrid): Topology[] => {
      const [table] = namedIn(header, ugrid, "face_node_connectivity");
      const named = namedIn(header, ugrid, "node_coordinates");
      if (table?.shape.length !== 2 || named.length < 2) return [];
      const nodes = pairsAmong(named)[0] ?? { x: named[0], y: named[1] };
      const elementDimension = elementDimensionOf(table, textOf(ugrid.attributes, "face_dimension"));
      return [{ ugrid, table, nodes, elementDimension, nodeDimension: nodes.x.dimensions[0] }];
    });
  if (described.length > 0) return described;
  const pairs = pairsAmong(all);
  for (const table of all.filter(isTable)) {
    const nodes = pairs.find(({ x }) => !table.dimensions.includes(x.dimensions[0]));
    if (nodes)
      return [
        { table, nodes, elementDimension: elementDimensionOf(table, undefined), nodeDimension: nodes.x.dimensions[0] },
      ];
  }
  return pairs.flatMap((centres): Topology[] => {
    const [x, y] = [centres.x, centres.y].map((centre) => namedIn(header, centre, "bounds")[0]);
    const [elementDimension] = centres.x.dimensions;
    const hasCorners = [x, y].every((bounds) => bounds?.dimensions[0] === elementDimension && bounds.shape[1] > 2);
    // Corners often leave their units to the centres.
    const like = (bounds: ArrayVariable, { attributes }: ArrayVariable): ArrayVariable => ({
      ...bounds,
      attributes: { units: attributes.units, standard_name: attributes.standard_name, ...bounds.attributes },
    });
    return hasCorners ? [{ nodes: { x: like(x, centres.x), y: like(y, centres.y) }, elementDimension }] : [];
  });
}

const known = new WeakMap<Header, Topology[]>();

export const topologiesOf = (header: Header): Topology[] => getOrCreate(known, header, () => findTopologies(header));

/** Whether a variable is part of a mesh's description, and not data on it. */
export function describesMesh(header: Header, variable: ArrayVariable): boolean {
  const topologies = topologiesOf(header);
  return (
    (topologies.length > 0 && HOUSEKEEPING.test(variable.name)) ||
    /_connectivity$/.test(textOf(variable.attributes, "cf_role") ?? "") ||
    topologies.some(
      ({ table, nodes, ugrid }) =>
        [table, nodes.x, nodes.y].includes(variable) ||
        Object.keys(ugrid?.attributes ?? {}).some(
          (name) =>
            /_(coordinates|connectivity)$/.test(name) &&
            namedIn(header, ugrid as ArrayVariable, name).includes(variable),
        ),
    )
  );
}
